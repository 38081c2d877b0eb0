//! Writes a resolved formula as one line that shows its grouping, depths and sorts.

use ordo_syntax::{Bound, Expr, ExprKind, Program, Term, TermKind};

pub(crate) fn sketch(program: &Program, expr: &Expr) -> String {
    let exprs = |head: &str, parts: Vec<&Expr>| {
        let parts: Vec<_> = parts
            .into_iter()
            .map(|part| sketch(program, part))
            .collect();
        format!("{head}({})", parts.join(", "))
    };
    let terms = |head: &str, parts: Vec<&Term>| {
        let parts: Vec<_> = parts.into_iter().map(|part| term(program, part)).collect();
        format!("{head}({})", parts.join(", "))
    };
    match &expr.kind {
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::Not(inner) => exprs("not", vec![inner]),
        ExprKind::And(parts) => exprs("and", parts.iter().collect()),
        ExprKind::Or(parts) => exprs("or", parts.iter().collect()),
        ExprKind::Implies(left, right) => exprs("implies", vec![left, right]),
        ExprKind::Iff(left, right) => exprs("iff", vec![left, right]),
        ExprKind::Quantified(it) => {
            let sorts: Vec<_> = it.variables.iter().map(|variable| variable.sort).collect();
            let bound = match &it.bound {
                Some(Bound::In(set)) => terms(" in", vec![set]),
                Some(Bound::Subset(set)) => terms(" subset", vec![set]),
                None => String::new(),
            };
            format!(
                "{:?}{sorts:?}{bound}{}",
                it.quantifier,
                exprs("", vec![&it.body])
            )
        }
        ExprKind::Relation { symbol, args } => terms(&program[*symbol].name, args.iter().collect()),
        ExprKind::Call { formula, args } => terms(
            &format!("call {}", program[*formula].name),
            args.iter().collect(),
        ),
        ExprKind::Equal {
            left,
            right,
            negated,
        } => terms(if *negated { "ne" } else { "eq" }, vec![left, right]),
        ExprKind::Distinct(parts) => terms("distinct", parts.iter().collect()),
        ExprKind::Order { first, links } => {
            let links = links
                .iter()
                .map(|(sign, next)| format!(" {sign:?} {}", term(program, next)));
            term(program, first) + &links.collect::<String>()
        }
        ExprKind::Succ(left, right) => terms("succ", vec![left, right]),
        ExprKind::Member {
            member,
            set,
            negated,
        } => terms(if *negated { "notin" } else { "in" }, vec![member, set]),
        ExprKind::Subset(left, right) => terms("subset", vec![left, right]),
        ExprKind::Incident { element, edge } => terms("inc", vec![element, edge]),
        ExprKind::EdgeIn { set, from, to } => terms("edge", vec![set, from, to]),
        ExprKind::Card {
            set,
            comparison,
            value,
        } => format!("{} {comparison:?} {value}", terms("card", vec![set])),
        ExprKind::CardModulo {
            set,
            modulus,
            remainder,
            negated,
        } => {
            let sign = if *negated { "!=" } else { "=" };
            format!(
                "{} % {modulus} {sign} {remainder}",
                terms("card", vec![set])
            )
        }
        ExprKind::Invalid => "?".to_owned(),
    }
}

fn term(program: &Program, term: &Term) -> String {
    match &term.kind {
        TermKind::Variable(depth) => format!("#{depth}"),
        TermKind::Constant(symbol) | TermKind::Relation(symbol) => program[*symbol].name.clone(),
        TermKind::Element(name) => format!("{name:?}"),
        TermKind::Set(members) => {
            let names: Vec<_> = members.iter().map(|member| &member.value).collect();
            format!("{:?}{names:?}", term.sort)
        }
    }
}
