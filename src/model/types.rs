//! The list of the model's record types.

use super::reflect::{Shape, Shaped};

macro_rules! record_types {
    ($($name:ident = $id:literal,)*) => {
        /// One of the types that `record!` declares.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum RecordType {
            $($name,)*
        }

        impl RecordType {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// Its name in reports, mapping tables and carried values. That never changes.
            pub const fn id(self) -> &'static str {
                match self {
                    $(Self::$name => $id,)*
                }
            }

            pub fn with_id(id: &str) -> Option<Self> {
                match id {
                    $($id => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub const fn shape(self) -> &'static Shape {
                match self {
                    $(Self::$name => super::$name::SHAPE,)*
                }
            }

            /// What messages call one such record.
            pub const fn noun(self) -> &'static str {
                self.shape().noun
            }
        }
    };
}

record_types! {
    AffectedItem = "affected_item",
    Alias = "alternate_identifier",
    Approval = "approver",
    ApprovedManufacturer = "approved_manufacturer",
    ApprovedSupplier = "approved_supplier",
    Attachment = "attachment",
    AttachmentRedline = "attachment_redline",
    Attribute = "additional_attribute",
    AttributeDetails = "attribute_detail",
    AttributeGroup = "attribute_group",
    Baseline = "baseline",
    Board = "control_board",
    BomLine = "bom_line",
    BomRedline = "bom_redline",
    Build = "as_built_product",
    Certificate = "certificate",
    Change = "change",
    Characteristics = "characteristics",
    ConfigurationItem = "configuration_item",
    Contact = "contact",
    Designator = "designator",
    Duty = "contact_duty",
    EarlierChange = "related_change",
    Effectivity = "effectivity",
    Event = "history_entry",
    Extra = "extra",
    Extras = "format_extras",
    Installation = "installed_unit",
    Lot = "lot",
    ManufacturerPart = "manufacturer_part",
    ManufacturerRedline = "manufacturer_redline",
    Markings = "marking",
    Measurement = "measured_characteristic",
    Package = "package",
    Packaging = "packaging",
    Party = "party",
    PastChange = "change_history_entry",
    ProcessStep = "process_step",
    Product = "item",
    Range = "ranged_characteristic",
    Reference = "reference",
    Role = "contact_role",
    RoleGroup = "contact_role_group",
    SerialNumber = "serial_number",
    SerialNumbers = "serial_numbers",
    SerialRange = "serial_number_range",
    Setting = "unit_setting",
    Statement = "characteristic",
    Substitute = "substitute",
    Supplied = "supplied_value",
    SupplierPart = "supplier_part",
    Unit = "built_unit",
    WorkOrder = "work_order",
}
