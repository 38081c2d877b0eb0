//! The request `ordo/picture`, for a client with a panel of its own.

use ordo_syntax::internal::FileId;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Location, Url};

use super::handlers::{Handlers, aside};
use super::present::range;
use super::session::ItemSnapshot;
use crate::analysis::Item;
use crate::picture::{Format, Scene, command_scene, structure_scene};
use crate::run::Unavailable;

#[derive(Deserialize)]
pub(super) struct PictureParams {
    uri: Url,
    line: usize,
    /// The name of a file to save it in, whose ending chooses the format of `text`.
    #[serde(rename = "saveAs")]
    save_as: Option<String>,
}

/// The result, if an item stands on that line.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Picture {
    Drawn {
        title: String,
        svg: String,
        width: f64,
        height: f64,
        elements: Vec<DrawnElement>,
    },
    Saved {
        text: String,
    },
    Missing {
        reason: String,
    },
}

#[derive(Serialize)]
pub(super) struct DrawnElement {
    name: String,
    /// Its left, top, right and bottom in the picture.
    area: [f64; 4],
    /// Where it is declared, unless a search found it.
    location: Option<Location>,
}

impl Handlers {
    /// The item on a line with the verdict that it has now. No command is run for it.
    pub(super) async fn picture(
        &self,
        PictureParams { uri, line, save_as }: PictureParams,
    ) -> Result<Option<Picture>> {
        let is_preview = save_as.is_none();
        let asked = self.ask(move |session| {
            let snapshot = session.item_snapshot(&uri, line, is_preview).ok()?;
            Some((snapshot, session.scope(Some(&uri))))
        });
        let Some((snapshot, scope)) = asked.await? else {
            return Ok(None);
        };
        let draw = move || {
            let (scene, analysis) = (scene(&snapshot)?, snapshot.runner().analysis);
            if let Some(name) = save_as {
                let text = Format::of_file(name.as_ref())?.write(&scene);
                return Ok(Picture::Saved { text });
            }
            let (drawing, mut uris) = (scene.drawing(), FxHashMap::default());
            let elements = drawing
                .elements(analysis)
                .into_iter()
                .map(|(name, area, place)| {
                    let location = place.and_then(|it| {
                        let uri = uris.entry(it.file).or_insert_with(|| match it.file {
                            FileId::ROOT => Some(snapshot.uri.clone()),
                            file => scope.spelling.uri(&analysis.file(file).path),
                        });
                        let range = range(analysis.text(it.file), it.span, scope.abilities.unit);
                        Some(Location::new(uri.clone()?, range))
                    });
                    DrawnElement {
                        name,
                        area,
                        location,
                    }
                });
            Ok(Picture::Drawn {
                elements: elements.collect(),
                svg: drawing.svg(),
                width: drawing.size[0],
                height: drawing.size[1],
                title: scene.title.clone(),
            })
        };
        Ok(Some(
            aside(draw)
                .await?
                .unwrap_or_else(|reason| Picture::Missing { reason }),
        ))
    }
}

pub(super) fn scene(snapshot: &ItemSnapshot) -> std::result::Result<Scene, String> {
    let runner = snapshot.runner();
    match snapshot.item {
        Item::Command(id) => command_scene(&runner, id, snapshot.verdict.as_deref()),
        Item::Structure(id) => match runner.structure(id) {
            Ok(structure) => Ok(structure_scene(runner.analysis, id, &structure)),
            Err(Unavailable::OutOfBudget(why)) => Err(format!("building the structure ran {why}")),
            Err(_) => Err("the structure has an error, or depends on something that has".into()),
        },
    }
}
