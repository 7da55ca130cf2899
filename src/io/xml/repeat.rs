//! A short cut for runs of empty elements that differ only in their values, which are most of a
//! real export. Such a tag is as well-formed as the one before it if its values are plain.

use std::ops::Range;

use super::syntax::{any_byte, is_special};

/// The last empty element's tag, without its brackets, as the text around its values.
#[derive(Default)]
pub struct Pattern {
    tag: String,
    /// Where each attribute's name and value are in it.
    attributes: Vec<[Range<usize>; 2]>,
    pub name_length: usize,
}

impl Pattern {
    /// Takes a tag that has been found well-formed.
    ///
    /// `attributes` are the places of its names and values, in order. Each lies within `tag`, and
    /// each value is followed there by its quote: `a b="1"` has `[2..3, 5..6]`. [`fit`](Self::fit)
    /// panics otherwise.
    pub fn set(
        &mut self,
        tag: &str,
        name_length: usize,
        attributes: impl Iterator<Item = [Range<usize>; 2]>,
    ) {
        tag.clone_into(&mut self.tag);
        self.name_length = name_length;
        self.attributes.clear();
        self.attributes.extend(attributes);
    }

    /// The tag that `input` starts with, without its brackets, if that has this pattern and plain
    /// values. `take` is given the places of its attributes, even if it then turns out not to.
    #[inline]
    pub fn fit<'a>(
        &self,
        input: &'a [u8],
        mut take: impl FnMut([Range<usize>; 2]),
    ) -> Option<&'a str> {
        let (model, input) = (self.tag.as_bytes(), input.strip_prefix(b"<")?);
        let (mut done, mut at) = (0, 0);
        for [key, value] in &self.attributes {
            let lead = &model[done..value.start];
            input[at..].starts_with(lead).then_some(())?;
            let start = at + lead.len();
            let end = start + memchr::memchr(model[value.end], &input[start..])?;
            if input[start] == b' ' || input[end - 1] == b' ' {
                return None;
            }
            take([at + key.start - done..at + key.end - done, start..end]);
            (done, at) = (value.end, end);
        }
        let rest = input[at..].strip_prefix(&model[done..]).filter(|_| !model.is_empty())?;
        rest.starts_with(b"/>").then_some(())?;
        let tag = simdutf8::basic::from_utf8(&input[..input.len() - rest.len()]).ok()?;
        (!any_byte(tag, is_special)).then_some(tag)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_tag_that_differs_in_plain_values_fits() {
        let mut pattern = Pattern::default();
        pattern.set("a b=\"1\" c='2'", 1, [[2..3, 5..6], [8..9, 11..12]].into_iter());
        let fit = |input: &'static str| {
            let mut places = Vec::new();
            let tag = pattern.fit(input.as_bytes(), |pair| places.extend(pair))?;
            Some(places.into_iter().map(|place| &tag[place]).collect::<Vec<_>>())
        };
        assert_eq!(fit("<a b=\"é/>\" c=''/><z/>").unwrap(), ["b", "é/>", "c", ""]);
        for other in [
            "<a b=\"1\" c='2'>",
            "<a b=\"1\" c='2'/",
            "<a b=\"1\" b='2'/>",
            "<a b=\"1\" c='2' d='3'/>",
            "<a b=\"<\" c='2'/>",
            "<a b=\"&amp;\" c='2'/>",
            "<a b=\"1\n\" c='2'/>",
            "<a b=\" 1\" c='2'/>",
            "<a b=\"",
        ] {
            assert_eq!(fit(other), None, "{other}");
        }
    }
}
