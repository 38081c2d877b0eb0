//! The parts of the protocol that the client has announced.
//!
//! They are read from the JSON one by one, and whatever is absent or malformed counts as not offered.

use serde::Serialize;
use serde_json::Value;
use tower_lsp::lsp_types::{
    CompletionItemKind, DiagnosticTag, FoldingRangeKind, SemanticTokenModifier, SemanticTokenType,
    SymbolKind,
};

use crate::files::lines::Unit;

/// The kinds of symbol, and of completion, that every client knows are numbered up to this.
const FIRST_KINDS: u64 = 18;

#[derive(Clone, Debug)]
pub(super) struct Abilities {
    pub(super) unit: Unit,
    pub(super) inlay_hints: bool,
    pub(super) hint_refresh: bool,
    pub(super) lens_refresh: bool,
    pub(super) token_refresh: bool,
    pub(super) progress: bool,
    pub(super) configuration: bool,
    pub(super) shows_documents: bool,
    pub(super) applies_edits: bool,
    pub(super) hover_markdown: bool,
    pub(super) completion_markdown: bool,
    pub(super) signature_markdown: bool,
    pub(super) label_offsets: bool,
    pub(super) action_literals: bool,
    pub(super) preferred_actions: bool,
    pub(super) prepares_rename: bool,
    pub(super) related_information: bool,
    pub(super) nested_symbols: bool,
    pub(super) most_folds: usize,
    pub(super) fold_kinds: Offered<FoldingRangeKind>,
    pub(super) diagnostic_tags: Offered<DiagnosticTag>,
    pub(super) completion_kinds: Offered<CompletionItemKind>,
    pub(super) document_symbol_kinds: Offered<SymbolKind>,
    pub(super) workspace_symbol_kinds: Offered<SymbolKind>,
    pub(super) token_types: Offered<SemanticTokenType>,
    pub(super) token_modifiers: Offered<SemanticTokenModifier>,
    /// Whether the client wants `ordo/status`.
    pub(super) status: bool,
    /// Whether the client draws the verdicts of `ordo/verdicts`, and leaves their details to hover.
    pub(super) verdicts: bool,
    /// Whether the client puts the result of `ordo.server.latex` on the clipboard.
    pub(super) clipboard: bool,
}

/// The values of an enumeration that the client knows; `None` stands for all.
#[derive(Clone, Debug)]
pub(super) struct Offered<T>(Option<Vec<Value>>, std::marker::PhantomData<T>);

impl<T: Serialize> Offered<T> {
    fn new(values: Option<Vec<Value>>) -> Self {
        Self(values, std::marker::PhantomData)
    }

    pub(super) fn has(&self, value: &T) -> bool {
        let is_listed =
            |all: &Vec<_>| serde_json::to_value(value).is_ok_and(|it| all.contains(&it));
        self.0.as_ref().is_none_or(is_listed)
    }

    /// `wanted` if the client knows it, and otherwise `substitute`.
    pub(super) fn choose(&self, wanted: T, substitute: T) -> T {
        if self.has(&wanted) {
            wanted
        } else {
            substitute
        }
    }
}

impl Abilities {
    pub(super) fn new(capabilities: &Value) -> Self {
        let at = |path: &str| path.split('.').fold(capabilities, |json, name| &json[name]);
        let has = |path| at(path) == true;
        let list = |path| at(path).as_array().cloned();
        // A list is in the order of the client's preference.
        let preferred = |path, known: [&'static str; 2]| {
            let mut offered = at(path).as_array().into_iter().flatten();
            offered.find_map(|it| known.into_iter().find(|name| it == name))
        };
        let markdown = |path| preferred(path, ["markdown", "plaintext"]) == Some("markdown");
        let kinds =
            |path| list(path).or_else(|| Some((1..=FIRST_KINDS).map(Value::from).collect()));
        let token_types =
            list("textDocument.semanticTokens.tokenTypes").filter(|it| !it.is_empty());
        let token_modifiers = list("textDocument.semanticTokens.tokenModifiers");
        let tags = list("textDocument.publishDiagnostics.tagSupport.valueSet");
        let most_folds = at("textDocument.foldingRange.rangeLimit").as_u64();
        Self {
            unit: match preferred("general.positionEncodings", ["utf-8", "utf-16"]) {
                Some("utf-8") => Unit::Utf8,
                _ => Unit::Utf16,
            },
            // An empty table of Lua arrives as `[]`.
            inlay_hints: !matches!(
                at("textDocument.inlayHint"),
                Value::Null | Value::Bool(false)
            ),
            hint_refresh: has("workspace.inlayHint.refreshSupport"),
            lens_refresh: has("workspace.codeLens.refreshSupport"),
            token_refresh: has("workspace.semanticTokens.refreshSupport"),
            progress: has("window.workDoneProgress"),
            configuration: has("workspace.configuration"),
            shows_documents: has("window.showDocument.support"),
            applies_edits: has("workspace.applyEdit"),
            hover_markdown: markdown("textDocument.hover.contentFormat"),
            completion_markdown: markdown(
                "textDocument.completion.completionItem.documentationFormat",
            ),
            signature_markdown: markdown(
                "textDocument.signatureHelp.signatureInformation.documentationFormat",
            ),
            label_offsets: has(
                "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport",
            ),
            action_literals: at("textDocument.codeAction.codeActionLiteralSupport").is_object(),
            preferred_actions: has("textDocument.codeAction.isPreferredSupport"),
            prepares_rename: has("textDocument.rename.prepareSupport"),
            related_information: has("textDocument.publishDiagnostics.relatedInformation"),
            nested_symbols: has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"),
            most_folds: most_folds.map_or(usize::MAX, |most| most as usize),
            fold_kinds: Offered::new(list("textDocument.foldingRange.foldingRangeKind.valueSet")),
            diagnostic_tags: Offered::new(Some(tags.unwrap_or_default())),
            completion_kinds: Offered::new(kinds(
                "textDocument.completion.completionItemKind.valueSet",
            )),
            document_symbol_kinds: Offered::new(kinds(
                "textDocument.documentSymbol.symbolKind.valueSet",
            )),
            workspace_symbol_kinds: Offered::new(kinds("workspace.symbol.symbolKind.valueSet")),
            token_modifiers: Offered::new(token_modifiers.filter(|_| token_types.is_some())),
            token_types: Offered::new(token_types),
            status: has("experimental.ordoStatus"),
            verdicts: has("experimental.ordoVerdicts"),
            clipboard: has("experimental.ordoClipboard"),
        }
    }
}
