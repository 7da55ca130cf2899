//! Imports between the top-level modules run one way.

use std::collections::{BTreeMap, BTreeSet};

use regex_lite::Regex;

use crate::support::project;

/// The first name of each path that follows `crate::`, with braces or without.
fn imported(code: &str) -> Vec<&str> {
    let first_name = |path: &'_ str| path.trim().find(|c: char| !c.is_alphanumeric() && c != '_');
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let (mut depth, list) = (0, rest.strip_prefix('{'));
        let is_end = |c: char| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth < 0
        };
        let paths =
            list.map_or(vec![rest], |it| it.split(is_end).next().unwrap().split(',').collect());
        names.extend(
            paths.into_iter().map(|it| &it.trim()[..first_name(it).unwrap_or(it.trim().len())]),
        );
    }
    names
}

/// For each top-level module, the others that its code uses.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let (root, library) = (project("src"), std::fs::read_to_string(project("src/lib.rs")).unwrap());
    // `crate::Finding` is in the module that `lib.rs` takes it from.
    let mut homes = BTreeMap::new();
    for export in Regex::new(r"pub use (\w+)::\{?([\w, ]+)").unwrap().captures_iter(&library) {
        homes.extend(export[2].split(", ").map(|name| (name.to_owned(), export[1].to_owned())));
    }
    for module in Regex::new(r"mod (\w+);").unwrap().captures_iter(&library) {
        homes.insert(module[1].into(), module[1].into());
    }
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for file in walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap) {
        let name = file.path().strip_prefix(&root).unwrap().to_str().unwrap();
        let is_test = name.contains("checks") || name.ends_with("tests.rs");
        if name.ends_with(".rs") && !is_test {
            let text = std::fs::read_to_string(file.path()).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = Vec::from_iter(lines.filter(|it| !it.trim().starts_with("//"))).join("\n");
            let module = name.split(['/', '\\', '.']).next().unwrap();
            let used = imported(&code).into_iter().filter_map(|name| homes.get(name));
            imports
                .entry(module.into())
                .or_default()
                .extend(used.filter(|it| *it != module).cloned());
        }
    }
    imports
}

#[test]
fn no_top_level_modules_import_each_other() {
    let mut left = imports();
    assert!(left["formats"].contains("carry") && left["document"].contains("findings"));
    // Taking away those that need none of the rest leaves only cycles, and what uses them.
    while let Some(free) =
        left.keys().find(|it| left[*it].iter().all(|used| !left.contains_key(used)))
    {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "{left:#?}");
}
