//! Finds instances by an id: their own, or one that they refer to.

/// Pairs of an id and the place of an instance, to be [sorted](Self::sort) before any lookup.
///
/// Instances mostly refer to their neighbors, and in a sorted list so do the lookups. A hash table
/// would miss the processor's cache at each, and so be slower per instance the larger the file.
#[derive(Debug, Default)]
pub struct Places(Vec<(u64, usize)>);

impl Places {
    pub fn add(&mut self, id: u64, place: usize) {
        self.0.push((id, place));
    }

    pub fn sort(&mut self) {
        self.0.sort();
        self.0.dedup();
    }

    /// The places that have `id`, in order.
    pub fn of(&self, id: u64) -> impl Iterator<Item = usize> {
        let from = &self.0[self.0.partition_point(|it| it.0 < id)..];
        from.iter().take_while(move |it| it.0 == id).map(|it| it.1)
    }

    /// The place of `id`, where no two have the same. Ids that count up from one need no search.
    pub fn only(&self, id: u64) -> Option<usize> {
        let guess = usize::try_from(id.wrapping_sub(1)).ok().and_then(|at| self.0.get(at));
        guess.filter(|it| it.0 == id).map(|it| it.1).or_else(|| self.of(id).next())
    }

    /// The first two places of the id that is the first to have two.
    pub fn first_repeat(&self) -> Option<[usize; 2]> {
        let repeats = self.0.array_windows().filter(|[a, b]| a.0 == b.0);
        repeats.map(|[a, b]| [a.1, b.1]).min_by_key(|[_, second]| *second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(ids: &[u64]) -> Places {
        let mut places = Places::default();
        ids.iter().enumerate().for_each(|(at, id)| places.add(*id, at));
        places.sort();
        places
    }

    #[test]
    fn ids_are_found_in_any_order_and_with_gaps() {
        let places = places(&[u64::MAX, 2, 0, 1, 40]);
        let found = [0, 1, 2, 3, 40, u64::MAX].map(|id| places.only(id));
        assert_eq!(found, [Some(2), Some(3), Some(1), None, Some(4), Some(0)]);
        assert_eq!(places.first_repeat(), None);
    }

    #[test]
    fn repeats_come_in_the_order_of_the_file() {
        let places = places(&[1, 9, 9, 1, 9]);
        assert_eq!(places.of(9).collect::<Vec<_>>(), [1, 2, 4]);
        assert_eq!(places.first_repeat(), Some([1, 2]));
    }
}
