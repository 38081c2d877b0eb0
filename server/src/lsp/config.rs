//! What the client's user has set.

use serde::Deserialize;
use serde_json::Value;

use crate::resources::settings::{EngineChoice, Settings, timeout};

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
            EngineChoice::ALL
                .iter()
                .find(|choice| *value == choice.name)
                .map(|choice| settings.engine = choice.engine)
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
