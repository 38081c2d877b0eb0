//! Text for a person, in Markdown or without.

use itertools::Itertools;

use crate::wording::{code_block, prose, shortened, table_cell};

/// Characters in one block. Editors choke on much more.
const BLOCK: usize = 50_000;

/// Rows of a table, past which it says that there are more.
const ROWS: usize = 200;

/// Text in paragraphs, lists and code, for a client with or without Markdown.
#[derive(Default)]
pub(crate) struct Markup(pub(crate) Vec<Block>);

pub(crate) enum Block {
    Paragraph(String),
    List(Vec<String>),
    /// Each item with its depth.
    Outline(Vec<(usize, String)>),
    Code(&'static str, String),
    /// Its first row has the headings.
    Table(Vec<Vec<String>>),
    /// Sets what follows apart.
    Rule,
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
            Block::Table(rows) => table(rows, markdown),
            Block::Rule => "---".to_owned(),
        });
        blocks.join("\n\n")
    }
}

/// The columns are aligned in the text too, since some editors show Markdown as it is written.
fn table(rows: &[Vec<String>], markdown: bool) -> String {
    let cell = |text: &String| {
        if markdown {
            table_cell(text)
        } else {
            text.clone()
        }
    };
    let mut cells = rows
        .iter()
        .take(1 + ROWS)
        .map(|row| row.iter().map(cell).collect_vec())
        .collect_vec();
    let widths = (0..rows[0].len())
        .map(|column| {
            cells
                .iter()
                .map(|row| row[column].chars().count())
                .fold(3, usize::max)
        })
        .collect_vec();
    cells.insert(
        1,
        widths
            .iter()
            .map(|&width| format!(":{}", "-".repeat(width - 1)))
            .collect(),
    );
    let line = |row: &Vec<String>| {
        let mut padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}"));
        format!("| {} |", padded.join(" | "))
    };
    let more = (rows.len() > 1 + ROWS).then(|| format!("\n… and {} more.", rows.len() - 1 - ROWS));
    cells.iter().map(line).chain(more).join("\n")
}
