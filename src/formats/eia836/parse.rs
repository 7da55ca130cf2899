//! Reads XML into a tree. It goes by term, so a partner's own nesting ends up in the DTD's.

use foldhash::HashMap;

use super::MISSING_HEADER;
use super::place::Placer;
use super::tree::{NodeId, Tree};
use super::vocabulary::{CARRIED, EXTENSION, HEADER, Name};
use crate::Result;
use crate::carry::{self, Carried};
use crate::findings::Findings;
use crate::formats::scheme1;
use crate::io::xml::syntax::local;
use crate::io::xml::{self, Event, Tag, Xml};
use crate::model::{Extra, Interner, Text};

/// Terms that only group others, and so are looked through where they have no place.
const GROUPINGS: &[&str] = &[
    "BusinessObjects",
    "ProductDetail",
    "Hardware",
    "Software",
    "Entity",
    "DocumentIdentificationGroup",
    "DateTimeGroup",
];

/// The term that is meant by text which stands directly in an element for other terms.
const MAIN_TERMS: &[(&str, &str)] = &[
    ("ProductIdentification", "Part-MaterialIdentifier"),
    ("Part-MaterialIdentification", "Part-MaterialIdentifier"),
    ("DocumentIdentification", "DocumentIdentifier"),
    ("SoftwareIdentification", "SoftwareIdentifier"),
    ("ChangeProposalIdentification", "DocumentIdentifier"),
    ("ChangeRequestIdentification", "DocumentIdentifier"),
    ("RequestForVarianceIdentification", "DocumentIdentifier"),
    ("UnitOfMeasure", "UnitOfMeasureCode"),
    ("ApprovalProcessStatus", "StatusCode"),
    ("ReleaseStatus", "StatusCode"),
    ("SecurityClassification", "SecurityLevelCode"),
    ("Organization", "OrganizationName"),
    ("PersonName", "LastName"),
];

pub struct Parsed {
    pub tree: Tree,
    /// Whether the document's root was not `BusinessObjects`.
    pub is_bare: bool,
    /// The values in each element's `Extension`.
    pub carried: HashMap<NodeId, Vec<Carried>>,
    /// Whether those are in version 1 of the scheme.
    pub is_scheme_1: bool,
    /// What is no term or has no place, with the node that it was in.
    pub foreign: Vec<(NodeId, Extra)>,
}

/// An element that has started and not ended.
#[derive(Default)]
struct Frame {
    /// Where its children go.
    node: NodeId,
    /// Its name, if it has no node of its own.
    wrapper: Option<Text>,
    /// Where its text starts in [`Parser::text`].
    text_start: usize,
    line: u32,
    /// The name of the last wrapper in it, and the first node that was made after that started.
    last_wrapper: Option<(Text, NodeId)>,
}

struct Parser {
    parsed: Parsed,
    placer: Placer,
    interner: Interner,
    frames: Vec<Frame>,
    text: String,
    /// The version of the last `Extension`.
    version: Text,
    /// The assembly that was made for each element that has components nested in it.
    assemblies: HashMap<NodeId, NodeId>,
    structure: Option<NodeId>,
    /// Pairs of elements that are about the same product, though only one may name it.
    namesakes: Vec<[NodeId; 2]>,
}

pub fn parse(xml: &mut Xml) -> Result<Parsed> {
    xml.next()?;
    let (tree, root) = (Tree::new(xml.tag().line), Name::find(local(xml.tag().name)));
    let is_bare = root != Some(Name::root());
    let mut parser = Parser {
        parsed: Parsed {
            tree,
            is_bare,
            carried: HashMap::default(),
            is_scheme_1: false,
            foreign: Vec::new(),
        },
        placer: Placer::default(),
        interner: Interner::default(),
        frames: vec![Frame::default()],
        text: String::new(),
        version: Text::EMPTY,
        assemblies: HashMap::default(),
        structure: None,
        namesakes: Vec::new(),
    };
    let mut event = Event::Start;
    loop {
        match event {
            Event::Start => parser.start(xml)?,
            Event::Text => parser.text += xml.text(),
            Event::End => parser.end(xml.findings),
            Event::Done => return Ok(parser.finish(xml.findings)),
        }
        event = xml.next()?;
    }
}

impl Parser {
    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the document's own frame never ends")
    }

    fn start(&mut self, xml: &mut Xml) -> Result<()> {
        let (tag, parent) = (xml.tag(), self.frame().node);
        let (word, line) = (local(tag.name), tag.line);
        let mut frame =
            Frame { node: parent, text_start: self.text.len(), line, ..Frame::default() };
        self.parsed.tree.line = line;
        let mut faults = Vec::new();
        if word == CARRIED && self.frame().wrapper.as_deref() == Some(EXTENSION) {
            faults.extend(self.carried(parent, tag));
            frame.wrapper = self.frame().wrapper.clone();
        } else {
            let name = if word == EXTENSION { None } else { Name::find(word) };
            match name.and_then(|name| self.element(parent, name)) {
                Some(node) => frame.node = node,
                None if name.is_some_and(|name| !GROUPINGS.contains(&name.as_str())) => {
                    let foreign = &mut self.parsed.foreign;
                    let mut keep =
                        |path: &str, value: &str| foreign.push((parent, Extra::new(path, value)));
                    return xml.flatten(&mut keep);
                }
                None => frame.wrapper = Some(self.wrapper(word)),
            }
            for (key, value) in tag.attributes().filter(|(key, _)| !xml::is_plumbing(key)) {
                if word == EXTENSION && key == "version" {
                    self.version = self.interner.intern(value);
                } else if !value.is_empty() && !self.attribute(frame.node, key, value, &mut faults)
                {
                    let extra = Extra::new(format!("{word}/@{key}"), value);
                    self.parsed.foreign.push((frame.node, extra));
                }
            }
        }
        xml.findings.extend(faults.into_iter().map(|it| it.at_line(line)));
        self.frames.push(frame);
        Ok(())
    }

    /// Takes a `Carried` element.
    fn carried(&mut self, host: NodeId, tag: Tag) -> Option<crate::Finding> {
        self.parsed.is_scheme_1 |= self.version == scheme1::VERSION;
        if self.version != carry::VERSION && self.version != scheme1::VERSION {
            let version = std::mem::take(&mut self.version);
            return (!version.is_empty())
                .then(|| carry::later_version(&version).losing(EXTENSION, 1));
        }
        let keys = Carried { path: "path", name: "name", value: "value", native: "native" };
        let value = keys.map(|key| self.interner.intern(tag.get(key).unwrap_or("")));
        self.parsed.carried.entry(host).or_default().push(value.unescaped());
        None
    }

    /// Notes the start of an element that is looked through. One that repeats stands for records.
    fn wrapper(&mut self, word: &str) -> Text {
        let (word, next) = (self.interner.intern(word), self.parsed.tree.len() as NodeId);
        if let Some((last, first)) = self.frame().last_wrapper.replace((word.clone(), next))
            && last == word
        {
            self.placer.close_since(first, &self.parsed.tree);
        }
        word
    }

    fn element(&mut self, parent: NodeId, name: Name) -> Option<NodeId> {
        let tree = &mut self.parsed.tree;
        if let Some(node) = tree.try_add(parent, name) {
            return Some(node);
        }
        let is_component = |name: Name| name.as_str().ends_with("ProductComponent");
        let holder = tree[parent].name;
        let is_product = is_component(holder) || holder.as_str().ends_with("DetailRecord");
        if is_product && is_component(name) {
            let assembly = self.assemblies.get(&parent).copied();
            let assembly = assembly.unwrap_or_else(|| self.assembly_for(parent));
            return self.placer.place(&mut self.parsed.tree, assembly, name);
        }
        if is_product && name == "AsDesignedProduct" {
            return Some(self.assembly_for(parent));
        }
        self.placer.place(tree, parent, name)
    }

    /// Makes the flat structure's assembly for a product that has its components nested in it.
    fn assembly_for(&mut self, product: NodeId) -> NodeId {
        let (tree, name) = (&mut self.parsed.tree, Name::of("AsDesignedProductStructure"));
        let around = tree.ancestry(product).find(|&id| tree[id].name == name).or(self.structure);
        let structure = around.unwrap_or_else(|| tree.reach(Tree::ROOT, &[name]));
        let assembly = tree.add(structure, "AsDesignedProduct");
        self.structure = Some(structure);
        self.assemblies.insert(product, assembly);
        self.namesakes.push([product, assembly]);
        assembly
    }

    /// Takes an attribute, if it is a term that has a place.
    fn attribute(
        &mut self,
        at: NodeId,
        key: &str,
        value: &str,
        faults: &mut Vec<crate::Finding>,
    ) -> bool {
        let name = Name::find(local(key))
            .filter(|name| name.term().or(main_term(*name).and_then(Name::term)).is_some());
        let node = name.and_then(|name| self.placer.place(&mut self.parsed.tree, at, name));
        node.is_some_and(|node| self.value(node, value, faults))
    }

    /// Gives a node its value, if it can have one.
    fn value(&mut self, node: NodeId, value: &str, faults: &mut Vec<crate::Finding>) -> bool {
        let tree = &mut self.parsed.tree;
        let node = match tree[node].name.term() {
            Some(_) => Some(node),
            None => main_term(tree[node].name).and_then(|name| self.placer.place(tree, node, name)),
        };
        let Some(node) = node else { return false };
        let name = tree[node].name;
        faults.extend(name.term().and_then(|term| term.check(name.as_str(), value)));
        tree.set_text(node, self.interner.intern(value));
        true
    }

    fn end(&mut self, findings: &mut Findings) {
        let Some(Frame { node, wrapper, text_start, line, .. }) = self.frames.pop() else { return };
        let mut buffer = std::mem::take(&mut self.text);
        let (name, text) = (self.parsed.tree[node].name, &buffer[text_start..]);
        let is_value = wrapper.is_none() && name.term().is_some();
        let text = if is_value { text } else { text.trim_ascii() };
        if !text.is_empty() {
            let mut faults = Vec::new();
            if wrapper.is_some() || !self.value(node, text, &mut faults) {
                let path = wrapper.as_deref().unwrap_or(name.as_str());
                self.parsed.foreign.push((node, Extra::new(path, text)));
            }
            findings.extend(faults.into_iter().map(|it| it.at_line(line)));
        }
        buffer.truncate(text_start);
        self.text = buffer;
    }

    fn finish(mut self, findings: &mut Findings) -> Parsed {
        let tree = &mut self.parsed.tree;
        for pair in self.namesakes {
            match pair.map(|id| tree.at(id, "ProductIdentification")) {
                [Some(identification), None] => _ = tree.copy(identification, pair[1]),
                [None, Some(identification)] => _ = tree.copy(identification, pair[0]),
                _ => {}
            }
        }
        for id in tree.objects() {
            if tree.at(id, HEADER).is_none() {
                let message = format!("<{}> has no <{HEADER}>", tree[id].name);
                findings.push(MISSING_HEADER.finding(message).at_line(tree.origin(id).line));
            }
        }
        self.parsed
    }
}

fn main_term(element: Name) -> Option<Name> {
    MAIN_TERMS.iter().find(|(word, _)| element == *word).map(|(_, term)| Name::of(term))
}
