//! The reports that the model can answer.

use foldhash::{HashMap, HashSet};

use super::super::tree::{NodeId, Tree};
use super::super::vocabulary::Name;
use super::Encoder;
use crate::model::{BomLine, Change, ChangeKind, Installation, Product, ProductId, Unit};

type Fill = fn(&mut Encoder, &str);

/// Each report's element, and what fills it.
pub const REPORTS: [(&str, Fill); 3] = [
    ("AsDesignedStatusReport", |encoder, element| encoder.status(element)),
    ("Product-MaterialUsageReport", |encoder, element| encoder.usage(element)),
    ("AsDesigned-AsBuiltReconciliationReport", |encoder, element| encoder.reconciliation(element)),
];

/// For each product, the assemblies that use it and their lines.
type Uses<'a> = HashMap<ProductId, Vec<(&'a Product, &'a BomLine)>>;

impl<'a> Encoder<'a> {
    fn report(&mut self, element: &str) -> NodeId {
        let (report, package) = (self.tree.add(Tree::ROOT, element), self.package);
        self.set(report, "AsOfDate", package.modified.or(&package.created));
        report
    }

    fn uses(&self) -> Uses<'a> {
        let mut uses = Uses::default();
        for assembly in &self.package.products {
            for line in &assembly.bom {
                if let Some(child) = self.index.resolve(&line.child) {
                    uses.entry(child).or_default().push((assembly, line));
                }
            }
        }
        uses
    }

    /// Every product with its components, its uses, and the approved changes that apply to it.
    fn status(&mut self, element: &str) {
        let (report, uses) = (self.report(element), self.uses());
        self.set(report, "@RecordSelectionCriteriaCode", &"AllProducts".into());
        if let [top] = self.index.roots()[..] {
            self.mention(self.index.product(top), report);
        }
        let mut changes = HashMap::<_, Vec<_>>::default();
        for change in self.package.changes.iter().filter(|change| change.is_approved()) {
            for id in change.affected.iter().filter_map(|it| self.index.resolve(&it.product)) {
                changes.entry(id).or_default().push(change);
            }
        }
        for (id, product) in self.index.products() {
            let record = self.tree.add(report, "AsDesignedConfigurationRecord");
            self.mention(product, record);
            let drawing = Name::path("EngDesignDocumentIdentification/DocumentIdentification");
            self.group(&*product.defined_by, record, &drawing, "DocumentIdentification");
            self.set(
                record,
                "ProductTrackingRequirement/TraceableItemIndicator",
                &product.serialized,
            );
            self.fields(product, record, "AsDesignedProduct");
            uses.get(&id)
                .into_iter()
                .flatten()
                .for_each(|(it, line)| self.higher(it, line, record));
            changes.get(&id).into_iter().flatten().for_each(|it| self.applicable(it, record));
        }
    }

    fn applicable(&mut self, change: &Change, record: NodeId) {
        let (element, path) = match change.kind.meaning() {
            Some(ChangeKind::Variance) => {
                ("ApplicableApprovedVariance", "RequestForVarianceIdentification")
            }
            _ => ("ApplicableEngineeringChange", "ChangeProposalIdentification"),
        };
        let node = self.tree.add(record, element);
        self.group(change, node, &[path, "DocumentIdentification"].map(Name::of), "change");
    }

    fn higher(&mut self, assembly: &Product, line: &BomLine, parent: NodeId) {
        let node = self.tree.add(parent, "NextHigherProduct");
        self.mention(assembly, node);
        self.fields(line, node, "NextHigherProduct");
    }

    /// Where each product is used. Those that lines name and the package lacks come last.
    fn usage(&mut self, element: &str) {
        let (report, uses) = (self.report(element), self.uses());
        for (id, product) in self.index.products() {
            let Some(uses) = uses.get(&id) else { continue };
            let node = self.tree.add(report, "WhereUsedInformation");
            self.mention(product, node);
            uses.iter().for_each(|(assembly, line)| self.higher(assembly, line, node));
        }
        let mut outside = HashMap::default();
        for assembly in &self.package.products {
            for line @ BomLine { child, .. } in &assembly.bom {
                if self.index.resolve(child).is_some() {
                    continue;
                }
                let identity = (&child.source, &child.number, &child.revision);
                let node = *outside.entry(identity).or_insert_with(|| {
                    let node = self.tree.add(report, "WhereUsedInformation");
                    self.fields(child, node, "product");
                    node
                });
                self.higher(assembly, line, node);
            }
        }
    }

    /// For each built unit, its design's lines beside what is installed in it.
    fn reconciliation(&mut self, element: &str) {
        let report = self.report(element);
        let units: Vec<_> = self.package.builds.iter().flat_map(|build| &build.units).collect();
        if let [unit] = units[..] {
            self.instance(report, &unit.product, &unit.serial, &unit.lot);
        }
        units.into_iter().for_each(|unit| self.reconcile(unit, report));
    }

    fn reconcile(&mut self, unit: &Unit, report: NodeId) {
        let present = || unit.installed.iter().filter(|part| part.removed.is_empty());
        let mut by_number = HashMap::<&str, Vec<&Installation>>::default();
        present().for_each(|part| by_number.entry(&part.product.number).or_default().push(part));
        let lots: HashSet<_> = unit.lots.iter().map(|lot| &lot.product).collect();

        let design = self.index.target(&unit.product);
        for (assembly, line) in
            design.iter().flat_map(|it| it.bom.iter().map(move |line| (it, line)))
        {
            if self.index.target(&line.child).is_some_and(|it| it.sort().is_document()) {
                continue;
            }
            let node = self.tree.add(report, "AsDesignedConfigurationInformation");
            self.fields(&line.child, node, "product");
            self.higher(assembly, line, node);
            let place = self.tree.add(node, "InstalledInHigherProduct");
            self.instance(place, &unit.product, &unit.serial, &unit.lot);

            let places: HashSet<_> = line.designators.iter().map(|it| &it.name).collect();
            let is_here = |part: &mut &Installation| {
                places.is_empty() || part.place.is_empty() || places.contains(&part.place)
            };
            let mut is_recorded = lots.contains(&line.child.number);
            for wanted in
                [&line.child].into_iter().chain(line.substitutes.iter().map(|it| &it.product))
            {
                let Some(parts) = by_number.get_mut(wanted.number.as_str()) else { continue };
                for part in parts.extract_if(.., is_here) {
                    let (built, designed) =
                        (part.product.revision.label(), wanted.revision.label());
                    let difference = if wanted.number != line.child.number {
                        format!("Allowed substitute for {}", line.child.title())
                    } else if built != designed && !built.is_empty() && !designed.is_empty() {
                        format!("Built at revision {built}; designed at revision {designed}")
                    } else {
                        String::new()
                    };
                    self.as_built(part, difference, node);
                    is_recorded = true;
                }
            }
            self.set(node, "AsBuiltRecordIndicator", &is_recorded.to_string().into());
        }

        let mut left: Vec<_> = by_number.into_values().flatten().collect();
        left.sort_by_key(|part| part.record_id.index());
        for part in left {
            let (host, tracking) = (unit.product.title(), unit.serial.or(&unit.lot));
            let fault =
                if design.is_some() { "has no line for it" } else { "is not in the package" };
            self.as_built(
                part,
                format!("Installed in {host} unit {tracking}, whose design {fault}"),
                report,
            );
        }
    }

    fn as_built(&mut self, part: &Installation, difference: String, parent: NodeId) {
        let node = self.tree.add(parent, "AsBuiltConfigurationInformation");
        self.instance(node, &part.product, &part.serial, &part.lot);
        self.set(node, "DifferenceFromAs-Designed/DifferenceDescriptionText", &difference.into());
    }
}
