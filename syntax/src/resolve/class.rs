//! Resolves the class of a `verify φ on CLASS`.

use super::Resolver;
use crate::ast;
use crate::internal::{Code, Sort, Span, StructureClass, Target, Term};
use crate::suggest::nearest;

const CLASSES: &str = "the classes are `graphs`, `digraphs`, `posets`, `structures`, `words`, `words(\"ab\")`, `trees`, `pathwidth(k)`, `treewidth(k)` and `cliquewidth(k)`";

impl Resolver<'_> {
    /// The class whose name stands at `span`.
    pub(super) fn class(&mut self, span: Span) -> Option<StructureClass> {
        let name = self.text(span);
        let arguments = self.current.extras.map_or(&[][..], |it| &it.arguments);
        if !matches!(name, "graphs" | "structures") && self.is_structure(span) {
            let message = format!("`{name}` is a structure, but a class is needed here");
            let help = format!("to ask about one structure, write `assert {name} |= φ`");
            return self.fail(self.error(Code::Sort, span, message).with_help(help));
        }
        let plain = match name {
            "graphs" => StructureClass::Graphs,
            "digraphs" => StructureClass::Digraphs,
            "posets" => StructureClass::Posets,
            "structures" => StructureClass::Structures,
            "trees" => StructureClass::Trees,
            "words" if arguments.is_empty() => StructureClass::Words(None),
            "words" => return Some(StructureClass::Words(Some(self.alphabet(span, arguments)?))),
            "pathwidth" => return self.width(span, arguments).map(StructureClass::Pathwidth),
            "treewidth" => return self.width(span, arguments).map(StructureClass::Treewidth),
            "cliquewidth" => return self.width(span, arguments).map(StructureClass::Cliquewidth),
            _ => {
                let near = nearest(name, StructureClass::NAMES);
                let help = format!(
                    "{CLASSES}; any other condition is a premise, as in `verify planar -> φ on graphs`"
                );
                return self.fail(self.unknown(span, "class", near, &help));
            }
        };
        if arguments.is_empty() {
            return Some(plain);
        }
        let error = self.error(Code::Arity, span, format!("`{name}` takes no argument"));
        self.fail(error.with_help(format!(
            "the size of a search is written `on {name} up to 6`"
        )))
    }

    /// Whether the name at `span` is that of a structure, which hides a class.
    fn is_structure(&mut self, span: Span) -> bool {
        let name = self.text(span);
        match self.local(name) {
            Some((_, local)) => local.sort == Sort::Structure,
            None => matches!(self.peek(name), Some(Target::Structure(_))),
        }
    }

    fn alphabet(&mut self, name: Span, arguments: &[ast::Term]) -> Option<Vec<char>> {
        const HELP: &str = "write `words(\"ab\")`, or `words` for the letters that the formula mentions and one more";
        let error = match arguments {
            [ast::Term::Element(text)] if self.text(text.span).starts_with('"') => {
                let mut letters: Vec<char> = text.value.chars().collect();
                letters.sort_unstable();
                letters.dedup();
                if !letters.is_empty() {
                    return Some(letters);
                }
                self.error(
                    Code::Syntax,
                    text.span,
                    "an alphabet has at least one letter",
                )
            }
            _ => self.error(Code::Sort, name, "`words` takes its letters as one string"),
        };
        self.fail(error.with_help(HELP))
    }

    fn width(&mut self, name: Span, arguments: &[ast::Term]) -> Option<Term> {
        if let [width] = arguments {
            return self.quantity(width);
        }
        let class = self.text(name);
        let error = self.error(Code::Arity, name, format!("`{class}` takes one number"));
        self.fail(error.with_help(format!(
            "`{class}(2)` is the class of the graphs of {class} at most 2"
        )))
    }
}
