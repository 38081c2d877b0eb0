//! What the client can do, and what its user has set.

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::lsp_types::{ClientCapabilities, MarkupKind, PositionEncodingKind};

use crate::analysis::{Settings, Unit, timeout};

/// When commands run without being asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Trigger {
    /// On open and on save.
    #[default]
    Open,
    Save,
    Manual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Config {
    pub(super) trigger: Trigger,
    pub(super) settings: Settings,
}

impl Config {
    pub(super) const DEFAULT: Self = Self {
        trigger: Trigger::Open,
        settings: Settings::DEFAULT,
    };

    /// Takes the settings that `json` names, at its top or under `ordo`, and returns a complaint
    /// about each that is invalid and so keeps its value.
    pub(super) fn update(&mut self, json: &Value) -> Vec<String> {
        let json = json.get("ordo").unwrap_or(json);
        let mut complaints = Vec::new();
        let mut take = |name: &str, expected: &str, set: &mut dyn FnMut(&Value) -> Option<()>| {
            if let Some(value) = json.get(name).filter(|value| !value.is_null())
                && set(value).is_none()
            {
                complaints.push(format!(
                    "The setting `ordo.{name}` must be {expected}, not {value}."
                ));
            }
        };
        let whole = |value: &Value| {
            let number = value
                .as_f64()
                .filter(|number| *number >= 0.0 && number.fract() == 0.0);
            number.map(|number| number as usize)
        };
        let Self { trigger, settings } = self;
        take("run", r#""open", "save" or "manual""#, &mut |value| {
            Deserialize::deserialize(value)
                .ok()
                .map(|chosen| *trigger = chosen)
        });
        take("engine", "the name of an engine", &mut |value| {
            Deserialize::deserialize(value)
                .ok()
                .map(|engine| settings.engine = engine)
        });
        take("timeout", "a positive number of seconds", &mut |value| {
            value
                .as_f64()
                .and_then(timeout)
                .map(|time| settings.timeout = time)
        });
        take("memory", "a positive whole number of MiB", &mut |value| {
            whole(value)
                .filter(|&size| size > 0)
                .map(|size| settings.mebibytes = size)
        });
        take("limit", "a whole number of rows", &mut |value| {
            whole(value).map(|rows| settings.limit = rows)
        });
        complaints
    }
}

/// The parts of the protocol that the client has announced.
#[derive(Clone, Copy, Debug)]
pub(super) struct Abilities {
    pub(super) unit: Unit,
    pub(super) inlay_hints: bool,
    pub(super) hint_refresh: bool,
    pub(super) markdown: bool,
    pub(super) progress: bool,
    pub(super) configuration: bool,
    pub(super) status: bool,
    pub(super) lens_refresh: bool,
    pub(super) token_refresh: bool,
    pub(super) nested_symbols: bool,
    pub(super) shows_documents: bool,
    /// Whether the client puts the result of `ordo.server.latex` on the clipboard.
    pub(super) clipboard: bool,
}

impl Abilities {
    pub(super) fn new(capabilities: &ClientCapabilities) -> Self {
        let ClientCapabilities {
            workspace,
            text_document,
            window,
            general,
            experimental,
            ..
        } = capabilities;
        let offered = general
            .iter()
            .flat_map(|general| &general.position_encodings)
            .flatten();
        let mut units = offered.filter_map(|encoding| match encoding {
            _ if *encoding == PositionEncodingKind::UTF8 => Some(Unit::Utf8),
            _ if *encoding == PositionEncodingKind::UTF16 => Some(Unit::Utf16),
            _ => None,
        });
        let (workspace, document) = (workspace.as_ref(), text_document.as_ref());
        let formats =
            document.and_then(|document| document.hover.as_ref()?.content_format.as_ref());
        let has = |name: &str| experimental.as_ref().is_some_and(|all| all[name] == true);
        Self {
            unit: units.next().unwrap_or(Unit::Utf16),
            inlay_hints: document.is_some_and(|document| document.inlay_hint.is_some()),
            hint_refresh: workspace
                .and_then(|workspace| workspace.inlay_hint.as_ref()?.refresh_support)
                == Some(true),
            markdown: formats.is_none_or(|formats| formats.contains(&MarkupKind::Markdown)),
            progress: window.as_ref().and_then(|window| window.work_done_progress) == Some(true),
            configuration: workspace.and_then(|workspace| workspace.configuration) == Some(true),
            status: has("ordoStatus"),
            lens_refresh: workspace
                .and_then(|workspace| workspace.code_lens.as_ref()?.refresh_support)
                == Some(true),
            token_refresh: workspace
                .and_then(|workspace| workspace.semantic_tokens.as_ref()?.refresh_support)
                == Some(true),
            nested_symbols: document.and_then(|document| {
                document
                    .document_symbol
                    .as_ref()?
                    .hierarchical_document_symbol_support
            }) == Some(true),
            shows_documents: window
                .as_ref()
                .and_then(|window| window.show_document.as_ref())
                .is_some_and(|it| it.support),
            clipboard: has("ordoClipboard"),
        }
    }
}
