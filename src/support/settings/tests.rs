use std::path::{Path, PathBuf};

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, Token};

use super::Wording;

#[test]
fn flags_become_the_names_of_methods_and_keywords() {
    for (message, expected) in [
        ("no labels; give them with --label-file", "no labels; give them with the `label_file` option"),
        ("--embedded needs a connected pattern", "the `embedded` option needs a connected pattern"),
        ("wide; use --engine dp, or raise --memory", "wide; use the engine `dp`, or raise the `memory` option"),
        ("--merge dpt is slow; use --decomposition auto", "the merge `dpt` is slow; use the decomposition `auto`"),
        ("a: line 1: odd; pass --header or --no-header", "a: line 1: odd; pass `header = true` or `header = false`"),
        ("odd; pass --columns 2,3, or --columns", "odd; pass `columns = \"2,3\"`, or the `columns` option"),
        ("odd; pass --comments ';' or --comments none", "odd; pass `comments = \";\"` or `comments = \"none\"`"),
        ("failed (a: odd; name the --format); retry", "failed (a: odd; set the `format` option); retry"),
    ] {
        assert_eq!(Wording::Library.apply(message), expected);
        assert_eq!(Wording::Flags.apply(message), message);
    }
}

#[test]
fn names_and_quoted_text_are_left_alone() {
    for start in [
        "--header: line 1: odd",
        "pattern a; --header é.csv: odd",
        "the pattern --header has labels",
        "a\"b.csv: \"é\" is odd",
        r#""a; --header \" --header " is odd"#,
        "`a; --header ` is odd",
        r#"odd; use "x: --header " or "--header" or --headers"#,
    ] {
        let message = format!("{start}; pass --header");
        assert_eq!(Wording::Library.apply(&message), format!("{start}; pass `header = true`"));
    }
}

/// The string literals of the product's code, each set in a message.
#[derive(Default)]
struct Messages {
    found: Vec<String>,
    /// Whether the code in hand makes the start of a message. Any other literal is taken for a remedy.
    is_cause: bool,
}

impl Messages {
    fn within(&mut self, is_cause: bool, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.is_cause, is_cause);
        visit(self);
        self.is_cause = outer;
    }
}

impl Visit<'_> for Messages {
    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        match call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
            Ok(arguments) => arguments.iter().for_each(|argument| self.visit_expr(argument)),
            Err(_) => self.found.push(call.tokens.to_string()),
        }
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        let is_error = matches!(&*call.func, Expr::Path(function) if function.path.segments[0].ident == "Error");
        self.within(self.is_cause || is_error, |messages| visit::visit_expr_call(messages, call));
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.within(self.is_cause || call.method == "notice", |messages| visit::visit_expr_method_call(messages, call));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        let is_cause = matches!(&local.pat, syn::Pat::Ident(name) if name.ident == "cause");
        self.within(is_cause, |messages| visit::visit_local(messages, local));
    }

    fn visit_lit_str(&mut self, literal: &syn::LitStr) {
        let text = literal.value().replace("--{kind}-label", "--vertex-label or --edge-label");
        self.found.push(if self.is_cause { text } else { format!("a cause; {text}") });
    }
}

fn library_files() -> Vec<PathBuf> {
    let is_exempt = |path: &Path| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        name.ends_with("tests") || ["src/cli", "src/main.rs", "src/support/settings.rs"].map(Path::new).contains(&path)
    };
    let files = glob::glob("src/**/*.rs").unwrap().map(Result::unwrap);
    files.filter(|file| !file.ancestors().filter(|path| path.file_stem().is_some()).any(is_exempt)).collect()
}

fn names_a_flag(message: &str) -> bool {
    message.split("--").skip(1).any(|rest| rest.starts_with(|first: char| first.is_ascii_lowercase() || first == '{'))
}

#[test]
fn every_flag_in_the_library_is_reworded() {
    // A measure's name is part of a run's tables, and the last is a flag of Cargo.
    const NOT_SETTINGS: [&str; 7] =
        ["girth --", "connectivity --", "cluster --", "distance --", " --multi", " --connected", "--features"];
    let mut reworded = 0;
    let mut missed = Vec::new();
    for file in library_files() {
        let mut messages = Messages::default();
        messages.visit_file(&syn::parse_file(&std::fs::read_to_string(&file).unwrap()).unwrap());
        for message in messages.found.iter().filter(|message| names_a_flag(message)) {
            let shown = Wording::Library.apply(message);
            if !names_a_flag(&shown) {
                println!("{shown}");
                reworded += 1;
            } else if !NOT_SETTINGS.iter().any(|words| shown.contains(words)) {
                missed.push(format!("{}: {shown}", file.display()));
            }
        }
    }
    assert!(missed.is_empty(), "each flag must be in the tables, and start the cause or be in the remedy: {missed:#?}");
    assert!(reworded > 50, "literals were missed");
}
