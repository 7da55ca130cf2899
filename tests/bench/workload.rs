//! Generates PDX packages with the density of a real export: mostly additional attributes.

use std::fs::File;
use std::io::{BufWriter, Result, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// What a package has much of.
#[derive(Clone, Copy)]
pub enum Shape {
    /// Products of 100 items each, under one top assembly.
    Products(usize),
    /// The lines of one assembly.
    Lines(usize),
    /// Attached files, and the size of each in bytes.
    Files(usize, usize),
}

/// Writes a package: a zip if it has files, and else a bare document.
pub fn generate(shape: Shape, path: &Path) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let Shape::Files(count, size) = shape else {
        return document(shape, &mut file).and_then(|()| file.flush());
    };
    let mut zip = ZipWriter::new(file);
    zip.start_file("pdx.xml", SimpleFileOptions::default())?;
    document(shape, &mut BufWriter::new(&mut zip))?;
    let noise: Vec<u8> = (0..size).map(|at| scramble(at) as u8).collect();
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for at in 0..count {
        zip.start_file(format!("file-{at}.pdf"), stored)?;
        zip.write_all(&noise)?;
    }
    zip.finish()?.flush()
}

fn scramble(number: usize) -> u64 {
    let mixed = (number as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 24
}

const DATE: &str = "2020-06-01T09:30:00Z";

fn document(shape: Shape, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
    let dtd = include_str!("../../dtd/pdx/pdx.dtd");
    writeln!(out, "<!DOCTYPE ProductDataeXchangePackage [\n{dtd}]>")?;
    write!(out, "<ProductDataeXchangePackage thisDocumentIdentifier=\"BENCH\"")?;
    write!(out, " thisDocumentGenerationDateTime=\"{DATE}\"")?;
    writeln!(out, " thisDocumentModificationDateTime=\"{DATE}\">\n<Items>")?;
    let children: Vec<usize> = match shape {
        Shape::Products(count) => {
            (0..count * 100).try_for_each(|id| dense_item(out, id))?;
            (0..count).map(|product| product * 100).collect()
        }
        Shape::Lines(count) | Shape::Files(count, _) => {
            for id in 0..count {
                open_item(out, id)?;
                if let Shape::Files(_, size) = shape {
                    write!(out, "<Attachments><Attachment isFileIn=\"Yes\" fileSize=\"{size}\"")?;
                    writeln!(
                        out,
                        " universalResourceIdentifier=\"file-{id}.pdf\"/></Attachments>"
                    )?;
                }
                writeln!(out, "</Item>")?;
            }
            (0..count).collect()
        }
    };
    write!(out, "<Item itemIdentifier=\"TOP\" itemUniqueIdentifier=\"TOP\"")?;
    writeln!(out, " revisionIdentifier=\"A\" description=\"Top assembly\" isTopLevel=\"Yes\">")?;
    bom(out, &children, 0)?;
    writeln!(out, "</Item>\n</Items>\n</ProductDataeXchangePackage>")
}

fn revision(id: usize) -> String {
    format!("{}        {}", ["A", "B", "C"][id % 3], 40_000 + scramble(id % 100) % 9_000)
}

fn open_item(out: &mut dyn Write, id: usize) -> Result<()> {
    let (key, revision) = (scramble(id), revision(id));
    write!(out, "<Item globalLifeCyclePhaseCode=\"Production\" isTopLevel=\"No\"")?;
    write!(out, " itemIdentifier=\"PN-{id:07}\" itemUniqueIdentifier=\"ITEM.{key}.{id}\"")?;
    write!(out, " globalProductTypeCode=\"PART\" revisionIdentifier=\"{revision}\"")?;
    write!(out, " proprietaryProductFamily=\"Instruments\" category=\"Class {}\"", id % 17)?;
    write!(out, " revisionReleasedDate=\"{DATE}\" revisionIncorporatedDate=\"{DATE}\"")?;
    writeln!(out, " description=\"Component number {id}\">")
}

/// Of each hundred items, the first thirteen are assemblies.
fn dense_item(out: &mut dyn Write, id: usize) -> Result<()> {
    let (first, place) = (id - id % 100, id % 100);
    open_item(out, id)?;
    attributes(out, "Item", 3, id)?;
    attributes(out, "Item.Page Two", 2 + id % 2, id)?;
    let children: Vec<_> = match place {
        0 => (1..13).map(|at| first + at).collect(),
        1..13 => (0..8).map(|at| first + 13 + (place * 8 + at) % 87).collect(),
        _ => Vec::new(),
    };
    bom(out, &children, 11)?;
    if place >= 20 {
        writeln!(out, "<ApprovedManufacturerList>")?;
        for source in 0..1 + id % 2 {
            write!(out, "<ApprovedManufacturerListItem manufacturedBy=\"Maker {}\"", id % 53)?;
            write!(out, " manufacturerPartIdentifier=\"M{id}-{source}\"")?;
            write!(out, " globalPreferredStatusCode=\"Preferred\"")?;
            write!(out, " globalManufacturerPartStatusCode=\"Other\"")?;
            writeln!(out, " globalManufacturerPartStatusCodeOther=\"Active\">")?;
            attributes(out, "Source", 11, id)?;
            writeln!(out, "</ApprovedManufacturerListItem>")?;
        }
        writeln!(out, "</ApprovedManufacturerList>")?;
    }
    if place >= 7 {
        write!(out, "<Attachments>\n<Attachment isFileIn=\"No\" fileIdentifier=\"{id}\"")?;
        write!(out, " universalResourceIdentifier=\"drawing-{id}.pdf\" versionIdentifer=\"1\"")?;
        write!(out, " fileSize=\"{}\" description=\"Drawing {id}\"", scramble(place) % 500_000)?;
        writeln!(
            out,
            " globalMimeTypeQualifierCode=\"pdf\" attachmentModificationDate=\"{DATE}\">"
        )?;
        attributes(out, "File", 8, id)?;
        writeln!(out, "</Attachment>\n</Attachments>")?;
    }
    writeln!(out, "</Item>")
}

fn bom(out: &mut dyn Write, children: &[usize], attributes_each: usize) -> Result<()> {
    if children.is_empty() {
        return Ok(());
    }
    writeln!(out, "<BillOfMaterial>")?;
    for (find, &child) in (1..).zip(children) {
        let (key, revision) = (scramble(child), revision(child));
        write!(out, "<BillOfMaterialItem billOfMaterialItemIdentifier=\"PN-{child:07}\"")?;
        write!(out, " billOfMaterialItemUniqueIdentifier=\"ITEM.{key}.{child}\"")?;
        write!(out, " revisionIdentifier=\"{revision}\" itemQuantity=\"1\"")?;
        writeln!(out, " proprietarySequenceIdentifier=\"{find}\">")?;
        attributes(out, "Line", attributes_each, child)?;
        write!(out, "<ReferenceDesignators><ReferenceDesignator referenceDesignatorName=")?;
        writeln!(out, "\"R{find}\"/></ReferenceDesignators>\n</BillOfMaterialItem>")?;
    }
    writeln!(out, "</BillOfMaterial>")
}

fn attributes(out: &mut dyn Write, label: &str, count: usize, id: usize) -> Result<()> {
    const NAMES: [&str; 4] = ["Has Been Reviewed", "Folder Number", "Last Viewed", "Class Key"];
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "<AdditionalAttributes groupLabel=\"{label}\">")?;
    for at in 0..count {
        let value = match at % 4 {
            0 => "false".to_owned(),
            1 => format!("F{:08}", scramble(id % 100 + at) % 100_000_000),
            2 => DATE.to_owned(),
            _ => (10_000 + id % 7).to_string(),
        };
        writeln!(out, "<AdditionalAttribute name=\"{} {at}\" value=\"{value}\"/>", NAMES[at % 4])?;
    }
    writeln!(out, "</AdditionalAttributes>")
}
