//! Text for a person, in Markdown or without.

use itertools::Itertools;

use crate::wording::{code_block, prose, shortened};

/// Characters in one block. Editors choke on much more.
const BLOCK: usize = 50_000;

/// Text in paragraphs, lists and code, for a client with or without Markdown.
#[derive(Default)]
pub(crate) struct Markup(pub(crate) Vec<Block>);

pub(crate) enum Block {
    Paragraph(String),
    List(Vec<String>),
    /// Each item with its depth.
    Outline(Vec<(usize, String)>),
    Code(&'static str, String),
}

impl Markup {
    pub(crate) fn paragraph(&mut self, text: impl AsRef<str>) {
        self.0
            .push(Block::Paragraph(shortened(text.as_ref(), BLOCK)));
    }

    pub(crate) fn code(&mut self, language: &'static str, code: &str) {
        self.0.push(Block::Code(language, shortened(code, BLOCK)));
    }

    pub(crate) fn render(&self, markdown: bool) -> String {
        let text = |text: &str| {
            if markdown {
                prose(text)
            } else {
                text.to_owned()
            }
        };
        let mut blocks = self.0.iter().map(|block| match block {
            Block::Paragraph(paragraph) => text(paragraph),
            Block::List(items) => items
                .iter()
                .map(|item| format!("- {}", text(item)))
                .join("\n"),
            Block::Outline(items) => items
                .iter()
                .map(|(depth, item)| format!("{}- {}", "  ".repeat(*depth), text(item)))
                .join("\n"),
            Block::Code(language, code) if markdown => code_block(language, code),
            Block::Code(_, code) => code.clone(),
        });
        blocks.join("\n\n")
    }
}
