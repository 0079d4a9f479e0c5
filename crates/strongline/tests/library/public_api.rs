//! Snapshots of the public API, so that a break shows in review.
//!
//! Stable Rust has no machine-readable rustdoc, so the API is read from the source: each exported item and its `impl`
//! blocks, without bodies, documentation or private parts.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use syn::{Attribute, Fields, ImplItem, Item, ItemImpl, TraitItem, Type, UseTree, Visibility, parse_quote};

/// The library, and each crate whose items it re-exports.
const CRATES: [&str; 13] = [
    "crates/strongline",
    "crates/model",
    "crates/smt",
    "crates/formats",
    "crates/validator",
    "crates/encoder",
    "crates/report",
    "crates/planner",
    "crates/analysis",
    "solvers/adapters",
    "solvers/cvc5",
    "solvers/process",
    "solvers/z3",
];

#[derive(Default)]
struct Source {
    items: Vec<Item>,
    /// The names that public modules define or re-export.
    exported: BTreeSet<String>,
}

impl Source {
    /// Reads the module in `file`, whose own modules lie in `folder`.
    fn read(&mut self, file: &Path, folder: &Path, is_public: bool) {
        let items = syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items;
        self.take(items, folder, is_public);
    }

    fn take(&mut self, items: Vec<Item>, folder: &Path, is_public: bool) {
        for item in items {
            match &item {
                Item::Mod(module) if module.attrs.contains(&parse_quote!(#[cfg(test)])) => {}
                Item::Mod(module) => {
                    let (inner, is_public) = (folder.join(module.ident.to_string()), is_public && is_pub(&module.vis));
                    match &module.content {
                        Some((_, items)) => self.take(items.clone(), &inner, is_public),
                        None if inner.join("mod.rs").exists() => self.read(&inner.join("mod.rs"), &inner, is_public),
                        None => self.read(&inner.with_extension("rs"), &inner, is_public),
                    }
                    if is_public {
                        self.items.push(Item::Mod(syn::ItemMod { content: None, ..module.clone() }));
                    }
                }
                Item::Use(list) if is_public && is_pub(&list.vis) => {
                    names_in(&list.tree, &mut self.exported);
                    self.items.push(item);
                }
                Item::Use(_) => {}
                _ => {
                    self.exported.extend(public_name(&item).filter(|_| is_public));
                    self.items.push(item);
                }
            }
        }
    }

    fn outline(&self) -> String {
        let items = self.items.iter().cloned().filter_map(|item| match item {
            Item::Impl(block) => self.outline_impl(block),
            Item::Use(_) | Item::Mod(_) => Some(outline_item(item)),
            // These expand to `impl` blocks.
            Item::Macro(ref call) if call.ident.is_none() => Some(item),
            _ => public_name(&item).filter(|name| self.exported.contains(name)).map(|_| outline_item(item)),
        });
        // Sorted, so that moving an item to another file changes nothing.
        let printed = items.map(|item| prettyplease::unparse(&parse_quote!(#item))).collect::<BTreeSet<_>>();
        let is_kept = |line: &&str| !line.trim().starts_with("///");
        printed.iter().flat_map(|text| text.lines()).filter(is_kept).map(|line| format!("{line}\n")).collect()
    }

    fn outline_impl(&self, mut block: ItemImpl) -> Option<Item> {
        let mut own_type = &*block.self_ty;
        while let Type::Reference(reference) = own_type {
            own_type = &reference.elem;
        }
        let Type::Path(path) = own_type else { return None };
        let is_exported = self.exported.contains(&path.path.segments.last()?.ident.to_string());
        block.items.retain_mut(|member| match member {
            ImplItem::Fn(function) => {
                function.block = parse_quote!({});
                keep_meaningful(&mut function.attrs);
                is_pub(&function.vis)
            }
            ImplItem::Const(constant) => {
                constant.expr = parse_quote!(_);
                keep_meaningful(&mut constant.attrs);
                is_pub(&constant.vis)
            }
            _ => true,
        });
        keep_meaningful(&mut block.attrs);
        (is_exported && (block.trait_.is_some() || !block.items.is_empty())).then_some(Item::Impl(block))
    }
}

fn is_pub(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn names_in(tree: &UseTree, names: &mut BTreeSet<String>) {
    match tree {
        UseTree::Path(path) => names_in(&path.tree, names),
        UseTree::Group(group) => group.items.iter().for_each(|tree| names_in(tree, names)),
        UseTree::Name(name) => names.extend([name.ident.to_string()]),
        UseTree::Rename(rename) => names.extend([rename.ident.to_string()]),
        UseTree::Glob(_) => {}
    }
}

fn public_name(item: &Item) -> Option<String> {
    let (visibility, name) = match item {
        Item::Const(item) => (&item.vis, &item.ident),
        Item::Enum(item) => (&item.vis, &item.ident),
        Item::Fn(item) => (&item.vis, &item.sig.ident),
        Item::Static(item) => (&item.vis, &item.ident),
        Item::Struct(item) => (&item.vis, &item.ident),
        Item::Trait(item) => (&item.vis, &item.ident),
        Item::Type(item) => (&item.vis, &item.ident),
        _ => return None,
    };
    is_pub(visibility).then(|| name.to_string())
}

/// Keeps the attributes that callers depend on.
fn keep_meaningful(attributes: &mut Vec<Attribute>) {
    let meaningful = ["cfg", "default", "deprecated", "derive", "non_exhaustive"];
    attributes.retain(|attribute| meaningful.iter().any(|name| attribute.path().is_ident(name)));
}

fn outline_item(mut item: Item) -> Item {
    match &mut item {
        Item::Const(constant) => *constant.expr = parse_quote!(_),
        Item::Fn(function) => *function.block = parse_quote!({}),
        Item::Enum(choice) => choice.variants.iter_mut().for_each(|variant| keep_meaningful(&mut variant.attrs)),
        Item::Struct(record) if record.fields.iter().any(|field| !is_pub(&field.vis)) => {
            let public = record.fields.iter().filter(|field| is_pub(&field.vis) && field.ident.is_some());
            let mut fields: syn::FieldsNamed = parse_quote!({ private_fields: _ });
            fields.named.extend(public.cloned());
            record.fields = Fields::Named(fields);
        }
        Item::Trait(interface) => interface.items.iter_mut().for_each(|member| {
            if let TraitItem::Fn(function) = member {
                function.default = function.default.as_ref().map(|_| parse_quote!({}));
            }
        }),
        _ => {}
    }
    item
}

#[test]
fn the_public_api_is_as_reviewed() {
    for name in CRATES {
        let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..").join(name).join("src");
        let mut source = Source::default();
        source.read(&folder.join("lib.rs"), &folder, true);
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!(name.replace('/', "-"), source.outline());
        });
    }
}
