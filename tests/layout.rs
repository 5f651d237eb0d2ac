//! The imports in `src/` point one way. Test code is exempt, since it may drive any stage from the top.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};

/// A module or an item, from the crate's root.
type ModulePath = Vec<String>;

const MOST_TOP_LEVEL_MODULES: usize = 15;

#[derive(Default)]
struct Module {
    /// In the order of their declarations.
    children: Vec<String>,
    /// Every path in the code that starts with `crate`, `super`, `self` or a child.
    paths: Vec<ModulePath>,
    /// What each name that it imports stands for.
    imports: BTreeMap<String, ModulePath>,
}

/// Collects the paths of one file, as they are written.
#[derive(Default)]
struct Paths {
    children: Vec<String>,
    written: Vec<ModulePath>,
    imported: Vec<(String, ModulePath)>,
}

impl Paths {
    fn add_use(&mut self, mut prefix: ModulePath, tree: &syn::UseTree) {
        let (item, name) = match tree {
            syn::UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                return self.add_use(prefix, &path.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(prefix.clone(), tree));
            }
            syn::UseTree::Glob(_) => return self.written.push(prefix),
            syn::UseTree::Name(name) => (&name.ident, &name.ident),
            syn::UseTree::Rename(rename) => (&rename.ident, &rename.rename),
        };
        prefix.push(item.to_string());
        self.imported.push((name.to_string(), prefix.clone()));
        self.written.push(prefix);
    }
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let is_cfg_test = |list: &syn::MetaList| list.path.is_ident("cfg") && list.tokens.to_string() == "test";
    attributes.iter().any(|attribute| attribute.meta.require_list().is_ok_and(is_cfg_test))
}

impl Visit<'_> for Paths {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if !is_for_tests(&item.attrs) && item.content.is_none() {
            self.children.push(item.ident.to_string());
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.add_use(Vec::new(), &item.tree);
        }
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.written.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

/// `None` for a path that does not start within this crate.
fn absolute(module: &[String], children: &[String], written: &[String]) -> Option<ModulePath> {
    let supers = written.iter().take_while(|segment| *segment == "super").count();
    match written[0].as_str() {
        "crate" => Some(written[1..].to_vec()),
        "self" => Some([module, &written[1..]].concat()),
        "super" => Some([&module[..module.len() - supers], &written[supers..]].concat()),
        _ => children.contains(&written[0]).then(|| [module, written].concat()),
    }
}

fn modules() -> BTreeMap<ModulePath, Module> {
    let source = Path::new("src");
    let mut modules = BTreeMap::new();
    let mut unread = vec![ModulePath::new()];
    while let Some(path) = unread.pop() {
        let stem = source.join(path.join("/"));
        let files = [stem.join("lib.rs"), stem.join("mod.rs"), stem.with_extension("rs")];
        let text = files.iter().find_map(|file| std::fs::read_to_string(file).ok()).unwrap();
        let mut found = Paths::default();
        found.visit_file(&syn::parse_file(&text).unwrap());
        let Paths { children, written, imported } = found;
        unread.extend(children.iter().map(|child| [&path[..], std::slice::from_ref(child)].concat()));
        let paths = written.iter().filter_map(|written| absolute(&path, &children, written)).collect();
        let imports =
            imported.into_iter().filter_map(|(name, written)| Some((name, absolute(&path, &children, &written)?)));
        let imports = imports.collect();
        modules.insert(path, Module { children, paths, imports });
    }
    modules
}

/// The module that defines what `path` names, through any re-exports.
fn home(modules: &BTreeMap<ModulePath, Module>, path: &[String]) -> ModulePath {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    match path.get(depth).and_then(|name| modules[&path[..depth]].imports.get(name)) {
        Some(source) if !path.starts_with(source) => home(modules, &[source, &path[depth + 1..]].concat()),
        _ => path[..depth].to_vec(),
    }
}

#[test]
fn each_top_level_module_imports_only_from_earlier_ones_and_by_their_paths() {
    let modules = modules();
    let order = &modules[&ModulePath::new()].children;
    assert!(order.len() <= MOST_TOP_LEVEL_MODULES, "{order:?}");
    let mut faults = BTreeSet::new();
    for (path, module) in modules.iter().filter(|(path, _)| !path.is_empty()) {
        let allowed = &order[..=order.iter().position(|top| *top == path[0]).unwrap()];
        for used in module.paths.iter().filter(|used| used.first().is_none_or(|top| !allowed.contains(top))) {
            faults.insert(format!("{} uses crate::{}", path.join("::"), used.join("::")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_modules_of_a_folder_import_each_other_in_no_cycle() {
    let modules = modules();
    let mut edges = BTreeSet::new();
    for (path, module) in &modules {
        for used in module.paths.iter().map(|used| home(&modules, used)) {
            let shared = path.iter().zip(&used).take_while(|(own, other)| own == other).count();
            if shared < path.len().min(used.len()) {
                edges.insert((path[..=shared].join("::"), used[..=shared].join("::")));
            }
        }
    }
    assert!(edges.len() > modules.len(), "imports were missed");
    let reaches = |from: &String, to: &String| {
        let mut reached = vec![from];
        for at in 0.. {
            let Some(&module) = reached.get(at) else { break };
            let next: Vec<_> = edges.iter().filter(|edge| edge.0 == *module && !reached.contains(&&edge.1)).collect();
            reached.extend(next.into_iter().map(|edge| &edge.1));
        }
        reached.contains(&to)
    };
    let cyclic = edges.iter().filter(|(from, to)| reaches(to, from));
    let cyclic: Vec<_> = cyclic.map(|(from, to)| format!("{from} uses {to}")).collect();
    assert!(cyclic.is_empty(), "{cyclic:#?}");
}
