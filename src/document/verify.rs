//! `--verify`: reads an output again from its bytes, as a receiver with cmconv would.

use std::fmt::Display;
use std::path::Path;

use super::Document;
use crate::formats::{Expected, Purpose, Target};
use crate::{Error, ErrorKind, Findings, Options, Policy, Result, Severity, analysis};

/// The check of one output.
pub struct Check<'a> {
    pub document: &'a Document,
    pub target: Target,
    pub options: &'a Options,
}

fn failure(cause: impl Display) -> Error {
    Error::new(ErrorKind::Verification, format_args!("the output does not read back: {cause}"))
}

impl Check<'_> {
    /// Fails unless the output at `path` validates, and holds what is `expected` and every file.
    pub fn run(&self, path: &Path, expected: &Expected) -> Result<()> {
        let (package, purpose) = match expected {
            Expected::Package => (&self.document.package, Purpose::Viewing),
            Expected::Arranged(package) => (&**package, Purpose::Viewing),
            Expected::NativeFields(package) => (&**package, Purpose::NativeFields),
        };
        let back = Document::open(path, &self.reading(), purpose);
        let back = back.map_err(|error| failure(error.cause()))?;
        let digests = back.files.digests().map_err(|error| failure(error.cause()))?;

        // Data whose errors are ignored cannot be expected to give a valid output.
        let findings = (!self.options.ignore_errors).then(|| back.findings());
        let mut faults = findings.iter().flat_map(Findings::iter);
        if let Some(fault) = faults.find(|finding| finding.severity == Severity::Error) {
            let (rule, sentence) = (fault.rule.name(), fault.sentence());
            let cause = format!("the output does not validate: {rule}: {sentence}");
            return Err(Error::new(ErrorKind::Verification, cause));
        }
        let format = self.target.format.name;
        if let Some(difference) = analysis::first_difference(package, &back.package, format) {
            return Err(failure(difference));
        }
        if self.target.form.holds_files && digests != self.document.files.digests()? {
            return Err(failure("its attached files differ"));
        }
        Ok(())
    }

    /// How the output is read. What the user has set aside in the source is set aside in it too,
    /// and XML must be valid against its DTD.
    fn reading(&self) -> Options {
        let Policy { select, allow, waivers, .. } = &self.options.policy;
        let waived = waivers.iter().map(|waiver| waiver.rule.clone());
        let allow = allow.iter().cloned().chain(waived).collect();
        Options {
            from: Some(self.target.format.name.to_owned()),
            attributes: self.options.attributes.clone(),
            max_size: Some(u64::MAX),
            policy: Policy {
                select: select.clone(),
                allow,
                deny: vec!["dtd".into()],
                ..Policy::default()
            },
            ..Options::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// Writes the demo, replaces the first `old` in one of its files by `new`, and verifies that.
    fn verify_tampered(output: &str, file: &str, old: &str, new: &str, no_carry: bool) -> String {
        let (folder, options) =
            (tempfile::tempdir().unwrap(), Options { no_carry, ..Options::default() });
        let path = folder.path().join(output);
        let mut document = Document::read("fixtures/demo/pdx.xml", &options).unwrap();
        assert!(document.write(&path, &options).unwrap().written);
        let expected = match no_carry {
            true => Expected::NativeFields(Document::read(&path, &options).unwrap().package.into()),
            false => Expected::Package,
        };
        let target = Target::of(&path, None).unwrap();
        let check = Check { document: &document, target, options: &options };
        check.run(&path, &expected).expect("the output as written verifies");

        let file = if file.is_empty() { path.clone() } else { path.join(file) };
        let text = fs::read_to_string(&file).unwrap();
        assert!(text.contains(old), "{old} is not in {output}");
        fs::write(file, text.replacen(old, new, 1)).unwrap();
        let error = check.run(&path, &expected).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Verification);
        error.cause().to_owned()
    }

    #[test]
    fn a_changed_value_in_one_record_fails() {
        for (output, file) in
            [("x.pdx.xml", ""), ("x.836.xml", ""), ("x.csv", ""), ("x.stp", ""), ("x.json", "")]
        {
            let is_lossy = ["x.csv", "x.stp"].contains(&output);
            let cause = verify_tampered(output, file, "Power board", "Power bored", is_lossy);
            assert!(cause.contains("\"Power bored\" and should be \"Power board\""), "{cause}");
        }
    }

    #[test]
    fn a_dropped_list_member_fails() {
        let designator = "<ReferenceDesignator referenceDesignatorName=\"R1\"/>";
        for no_carry in [false, true] {
            let cause = verify_tampered("x.pdx.xml", "", designator, "", no_carry);
            assert!(cause.contains("designator"), "{cause}");
        }
    }

    #[test]
    fn an_output_that_does_not_validate_fails() {
        let cause = verify_tampered("x.pdx.xml", "", "<Item ", "<Item colour=\"red\" ", false);
        assert!(cause.contains("does not validate: unknown-attribute"), "{cause}");
        let cause = verify_tampered("x.2549", "209_PART-NAME.csv", "Power board", "Other", false);
        assert!(cause.contains("does not validate: broken-foreign-key"), "{cause}");
    }
}
