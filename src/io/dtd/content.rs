//! Content models, and the automaton that checks a sequence of children against one.

use std::sync::OnceLock;

use super::ElementId;

#[derive(Debug)]
pub enum Content {
    Empty,
    Any,
    /// Text, with these elements among it.
    Mixed(Vec<ElementId>),
    /// The automaton is built when it is first needed: most documents use few of their elements.
    Children(Particle, OnceLock<Automaton>),
}

#[derive(Debug)]
pub struct Particle {
    pub term: Term,
    pub optional: bool,
    pub repeats: bool,
}

#[derive(Debug)]
pub enum Term {
    Element(ElementId),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

impl Content {
    pub(super) fn children(&self) -> Vec<(ElementId, bool)> {
        fn collect(particle: &Particle, repeats: bool, all: &mut Vec<(ElementId, bool)>) {
            let repeats = repeats || particle.repeats;
            match &particle.term {
                Term::Element(id) => all.push((*id, repeats)),
                Term::Sequence(parts) | Term::Choice(parts) => {
                    parts.iter().for_each(|part| collect(part, repeats, all));
                }
            }
        }
        let mut all = Vec::new();
        match self {
            Self::Empty | Self::Any => {}
            Self::Mixed(ids) => all.extend(ids.iter().map(|id| (*id, true))),
            Self::Children(particle, _) => collect(particle, false, &mut all),
        }
        all
    }
}

/// A Glushkov automaton: state 0 is the start, and each other state is one name in the model.
#[derive(Debug)]
pub struct Automaton {
    states: Vec<State>,
}

#[derive(Debug, Default)]
struct State {
    element: ElementId,
    next: Vec<usize>,
    is_final: bool,
}

/// The states that a particle can start and end in, and whether it can be left out.
#[derive(Default)]
struct Ends {
    first: Vec<usize>,
    last: Vec<usize>,
    optional: bool,
}

impl Automaton {
    pub fn new(particle: &Particle) -> Self {
        let mut automaton = Self { states: vec![State::default()] };
        let Ends { first, last, optional } = automaton.add(particle);
        automaton.states[0] = State { element: 0, next: first, is_final: optional };
        last.into_iter().for_each(|state| automaton.states[state].is_final = true);
        automaton
    }

    fn add(&mut self, particle: &Particle) -> Ends {
        let mut ends = Ends::default();
        match &particle.term {
            &Term::Element(element) => {
                (ends.first, ends.last) = (vec![self.states.len()], vec![self.states.len()]);
                self.states.push(State { element, ..State::default() });
            }
            Term::Choice(parts) => {
                for part in parts {
                    let part = self.add(part);
                    ends.first.extend(part.first);
                    ends.last.extend(part.last);
                    ends.optional |= part.optional;
                }
            }
            Term::Sequence(parts) => {
                ends.optional = true;
                for part in parts {
                    let part = self.add(part);
                    self.connect(&ends.last, &part.first);
                    if ends.optional {
                        ends.first.extend(part.first);
                    }
                    if !part.optional {
                        (ends.optional, ends.last) = (false, Vec::new());
                    }
                    ends.last.extend(part.last);
                }
            }
        }
        if particle.repeats {
            self.connect(&ends.last, &ends.first);
        }
        ends.optional |= particle.optional;
        ends
    }

    fn connect(&mut self, from: &[usize], to: &[usize]) {
        from.iter().for_each(|&state| self.states[state].next.extend(to));
    }

    /// Fills `to` with the states after `element`. None means that it is not allowed there.
    #[inline]
    pub fn step(&self, from: &[usize], element: ElementId, to: &mut Vec<usize>) {
        to.clear();
        for &next in from.iter().flat_map(|&state| &self.states[state].next) {
            if self.states[next].element == element && !to.contains(&next) {
                to.push(next);
            }
        }
    }

    #[inline]
    pub fn may_end(&self, states: &[usize]) -> bool {
        states.iter().any(|&state| self.states[state].is_final)
    }

    pub fn expected(&self, states: &[usize]) -> impl Iterator<Item = ElementId> {
        let next = states.iter().flat_map(|&state| &self.states[state].next);
        next.map(|&state| self.states[state].element)
    }
}
