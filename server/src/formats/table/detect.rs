//! Tells the shape of a table: by the option `format`, else by its content, else by its ending.

use itertools::Itertools;

use super::cells::BLANKS;
use super::output::{Output, trial};
use super::remedy::Setting;
use super::shapes::{arrows, keyed, konect, lgl, metis, multiline, nested, pairs, tgf};
use super::source::Source;
use super::{Shape, separator};
use crate::formats::Reading;

/// `None` for a table of columns, which may hold tuples or a matrix.
pub(super) fn shape(source: &Source, output: &mut Output) -> Reading<Option<Shape>> {
    if source.stated.is_some() {
        return Ok(source.stated);
    } else if konect::is_likely(source)? {
        return Ok(Some(Shape::Konect));
    } else if source.implied.is_some_and(|it| it != Shape::Adjacency) && source.ends.is_none() {
        return Ok(source.implied);
    }
    let lists = (source.implied.is_some() || source.is_networkx).then_some(Shape::Adjacency);
    if source.ends.is_some() {
        return Ok(None);
    } else if is_multiline(source, lists.is_some())? {
        return Ok(Some(Shape::Multiline));
    } else if lists.is_some() || separator::stated(source).is_some_and(|it| it != BLANKS) {
        return Ok(lists);
    }
    let nested =
        nested::Lists::find(source)?.filter(|it| !source.is_relation && it.are_likely(source));
    Ok(match () {
        () if is_metis(source, output)? => Some(Shape::Metis),
        () if nested.is_none() && arrows::is_likely(source)? => Some(Shape::Arrows),
        () if keyed::is_likely(source)? => Some(Shape::Adjacency),
        () if lgl::is_likely(source, output)? => {
            output.note("the file was read as LGL, in which `#` opens the list of a vertex");
            Some(Shape::Lgl)
        }
        () if is_tgf(source, output)? => Some(Shape::Tgf),
        // In a relation, `(1, 2)` may be the name of one element.
        () if !source.is_relation && pairs::is_likely(source)? => Some(Shape::Pairs),
        () => match nested {
            Some(lists) => lists
                .confirm(source, output)
                .map(|()| Some(Shape::Adjacency))?,
            None => None,
        },
    })
}

/// With `has_lists`, the file is known to hold lists of neighbours in one of NetworkX's two forms.
fn is_multiline(source: &Source, has_lists: bool) -> Reading<bool> {
    if multiline::is_likely(source)? {
        return Ok(true);
    } else if !has_lists {
        return Ok(false);
    }
    let Some(signs) = trial(|output| multiline::read(source, output))? else {
        return Ok(false);
    };
    // In the other form, no vertex opens two lines.
    let lines = source.sample()?;
    let repeats = !lines
        .iter()
        .map(|line| line.split_whitespace().next())
        .all_unique();
    Ok(signs.has_braces
        || if signs.has_neighbours {
            repeats
        } else {
            source.is_networkx
        })
}

/// An edge list is hardly ever a sound METIS file, whose lists must agree with each other and with
/// the header.
fn is_metis(source: &Source, output: &mut Output) -> Reading<bool> {
    let Some(header) = metis::header(source)?.filter(|_| source.header != Some(false)) else {
        return Ok(false);
    };
    let has_ending = source.ending == "graph";
    if (has_ending || header.edges > 0)
        && trial(|output| metis::read(source, output))? == Some(true)
    {
        if !has_ending {
            output.note(
                "the file was read as METIS, in which line i lists the neighbours of vertex i",
            );
        }
        return Ok(true);
    }
    // With rows of several lengths it is no edge list, and the fault in it is a fault of METIS.
    let lines = source.sample()?;
    Ok(has_ending
        && !lines
            .iter()
            .skip(1)
            .map(|line| line.split_whitespace().count())
            .all_equal())
}

fn is_tgf(source: &Source, output: &mut Output) -> Reading<bool> {
    if source.comments.is_some() || !tgf::has_divider(source)? {
        return Ok(false);
    }
    match trial(|output| tgf::read(source, output))? {
        Some(true) => {
            let remedies = [
                Setting::Format(Shape::Tgf).when("if the lines above it declare vertices"),
                Setting::Comments(true).when("if it is a comment"),
            ];
            let line = source
                .filled_lines()
                .find(|line| !matches!(line, Ok((_, text)) if *text != "#"));
            let line = line.transpose()?.map_or(1, |(line, _)| line);
            Err(output.ask(line, "does this `#` divide a TGF file?", remedies))
        }
        fits => Ok(fits.is_some()),
    }
}
