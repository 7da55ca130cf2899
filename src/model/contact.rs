//! Organizations and people, and what they did.

use super::reflect::record;
use super::{Attachment, Flag, Revision, Text, ThinVec, Timestamp};

record! {
    /// An organization or a person as another record names them.
    pub struct Party as "party" {
        /// Their name.
        name: Text as Name,
        /// The key of the [`Contact`] that says more.
        id: Text as Link,
    }
}

impl Party {
    /// The party with this name.
    pub fn named(name: impl Into<Text>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

record! {
    /// An organization, or a person in one.
    pub owner Contact as "contact" {
        /// The person's name, or the organization's.
        name: Text as Name,
        /// The organization's name.
        organization: Text,
        /// The organization's CAGE code.
        cage: Text,
        /// The organization's DUNS number.
        duns: Text,
        /// The sender's number for the contact.
        identifier: Text,
        /// The source system's key, by which a [`Party`] may point here.
        id: Text as Key,
        /// The department or office.
        department: Text,
        /// The first line of the street address.
        address_1: Text,
        /// The second line.
        address_2: Text,
        /// The third line.
        address_3: Text,
        /// The post office box.
        post_box: Text,
        /// The city.
        city: Text,
        /// The state or province.
        region: Text,
        /// The postal code.
        postal_code: Text,
        /// The country.
        country: Text,
        /// The site's number.
        location: Text,
        /// The telephone number.
        phone: Text,
        /// The fax number.
        fax: Text,
        /// The email address.
        email: Text,
        /// The web address.
        url: Text,
        /// Whether the contact is current.
        status: Text as Code,
        /// Its place in the supply chain, such as `Manufacturer`.
        kind: Text as Code,
        /// A finer class within that.
        subkind: Text,
        /// Whether the sender marked it as a subject of the package.
        top_level: Flag,
        /// What it does.
        role_groups: ThinVec<RoleGroup>,
        /// Its public keys.
        certificates: ThinVec<Certificate>,
        /// Its files.
        attachments: ThinVec<Attachment>,
        /// What happened to its record.
        history: ThinVec<Event>,
    }
}

record! {
    /// A contact's roles under one heading.
    pub struct RoleGroup as "contact role group" {
        /// The heading.
        label: Text,
        /// The roles.
        roles: ThinVec<Role>,
    }
}

record! {
    /// A role of a contact.
    pub struct Role as "contact role" {
        /// What the role is.
        description: Text,
        /// The functions that it has.
        duties: ThinVec<Duty>,
    }
}

record! {
    /// A function within a role.
    pub struct Duty as "contact duty" {
        /// Its name.
        name: Text as Name,
        /// Whether the contact only stands in.
        deputy: Flag,
        /// What it is.
        description: Text,
    }
}

record! {
    /// A public key certificate.
    pub struct Certificate as "certificate" {
        /// The certificate, encoded as text.
        content: Text,
        /// The authority that it chains to.
        root: Text,
        /// Where that authority's certificate is.
        root_url: Text,
    }
}

record! {
    /// Something that was done to a record.
    pub owner Event as "history entry" {
        /// What was done.
        action: Text,
        /// Who did it.
        user: Party,
        /// When.
        date: Timestamp,
        /// The record's revision then.
        revision: Revision,
        /// The record's status then.
        status: Text as Code,
        /// The system's account of it.
        details: Text,
        /// The user's account of it.
        comments: Text,
    }
}
