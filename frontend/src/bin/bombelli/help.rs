//! The answers to `help` and `help(name)`.

use bombelli::{Error, Function, FunctionHelp, Result};

/// Lists of names are wrapped at this column.
const WIDTH: usize = 80;

const SYNTAX: &str = "\
`help(name)` describes a function. `name := value` binds a name, and `;` or a line
end closes a statement. Options follow the arguments, as in `factor(f, mod=5)`.";

/// What the table of functions does not hold: a name, how it is written, what it means and an example.
const KEYWORDS: &[[&str; 4]] = &[
    ["exists", "exists(X, F)", "The formula that F holds for some real values of X.", "qe(exists(x, x^2 = a))"],
    ["forall", "forall(X, F)", "The formula that F holds for all real values of X.", "qe(forall(x, x^2 >= a))"],
    ["pi", "pi", "Half the length of the unit circle.", "numeric(pi, 30)"],
];

/// Every name that has help.
pub fn topics() -> impl Iterator<Item = &'static str> {
    FunctionHelp::all().map(|function| function.name).chain(built_in())
}

fn built_in() -> impl Iterator<Item = &'static str> {
    Function::ALL.iter().map(|function| function.name()).chain(KEYWORDS.iter().map(|[name, ..]| *name))
}

/// The answer, if the statement is `help`, `help(name)` or `help name`.
pub fn answer(statement: &str) -> Option<Result<String>> {
    let rest = statement.trim().strip_prefix("help")?;
    let topic = match rest.trim_start().strip_prefix('(') {
        Some(inside) => inside.strip_suffix(')')?.trim().trim_matches('"'),
        None if rest.is_empty() || rest.starts_with(char::is_whitespace) => rest.trim(),
        None => return None,
    };
    match topic {
        "" => Some(Ok(overview())),
        name => name.chars().all(|c| c.is_alphanumeric() || c == '_').then(|| entry(name)),
    }
}

fn overview() -> String {
    let functions: Vec<FunctionHelp> = FunctionHelp::all().collect();
    let area = |functions: &[FunctionHelp]| listing(functions[0].area, functions.iter().map(|function| function.name));
    let areas: String = functions.chunk_by(|a, b| a.area == b.area).map(area).collect();
    areas + &listing("Built in", built_in()) + SYNTAX
}

fn listing(heading: &str, names: impl Iterator<Item = &'static str>) -> String {
    let mut lines = vec![format!("{heading}:")];
    for name in names {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() < WIDTH => *line += &format!(" {name}"),
            _ => lines.push(format!("    {name}")),
        }
    }
    lines.join("\n") + "\n"
}

fn entry(name: &str) -> Result<String> {
    let layout =
        |signature: &str, summary: &str, example: &str| format!("{signature}\n  {summary}\n  Example: {example}");
    if let Some(function) = FunctionHelp::all().find(|function| function.name == name) {
        return Ok(layout(function.signature, function.summary, function.example));
    }
    if let Some([_, signature, summary, example]) = KEYWORDS.iter().find(|[keyword, ..]| *keyword == name) {
        return Ok(layout(signature, summary, example));
    }
    if let Some(function) = Function::ALL.iter().find(|function| function.name() == name) {
        let (parameters, arguments) = match function {
            Function::Atan2 => ("y, x", "1, 2"),
            Function::Min | Function::Max => ("x, ...", "pi, 3"),
            Function::Acosh => ("x", "2"),
            _ => ("x", "1/2"),
        };
        let example = format!("numeric({name}({arguments}))");
        return Ok(layout(&format!("{name}({parameters})"), function.summary(), &example));
    }
    let nearest = topics().min_by_key(|topic| strsim::osa_distance(topic, &name.to_lowercase())).unwrap_or("help");
    Err(Error::domain(format!("there is no help on `{name}`; the nearest name is `{nearest}`")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn help_is_told_from_statements() {
        assert!(answer("help\n").unwrap().unwrap().contains("Calculus: diff subs"));
        assert!(answer("help(diff)").unwrap().unwrap().starts_with("diff(e, x)\n"));
        assert!(answer("help grobner").unwrap().unwrap_err().message().ends_with("`groebner`"));
        assert!(["help + 1", "help := 2", "helper", "help(x) + f(y)"].iter().all(|text| answer(text).is_none()));
    }

    #[test]
    fn the_examples_of_built_in_names_run() {
        for name in built_in() {
            let text = entry(name).unwrap();
            let example = text.rsplit("Example: ").next().unwrap();
            assert!(bombelli::Session::new().evaluate(example).is_ok(), "{example}");
        }
    }
}
