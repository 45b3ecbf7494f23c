//! From text to an expression, by recursive descent.

use std::fmt::{self, Display};

use kurbo::Point;

use super::{Element, Expression, Operator, Precedence, Word};

/// How deep brackets and signs may nest.
pub(crate) const MAX_NESTING: usize = 32;

/// What names mean, which only the document knows.
pub trait Names {
    /// The element whose name `text` starts with, and that name's length in bytes.
    fn element(&self, text: &str) -> Result<Option<(Element, usize)>, String>;
    fn is_defined(&self, name: &str) -> bool;
    /// What to say about a word that means nothing.
    fn unknown(&self, word: &str) -> String;
}

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct Mistake {
    /// Counted in characters, from 1.
    pub column: usize,
    pub cause: String,
    /// The text around that place.
    excerpt: String,
}

impl Display for Mistake {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "at column {} of `{}`: {}", self.column, self.excerpt, self.cause)
    }
}

const SYMBOLS: [(&str, Operator); 16] = {
    use Operator::*;
    [
        ("==", Equals),
        ("=", Equals),
        ("<=", AtMost),
        ("<", AtMost),
        ("≤", AtMost),
        (">=", AtLeast),
        (">", AtLeast),
        ("≥", AtLeast),
        ("+", Plus),
        ("-", Minus),
        ("−", Minus),
        ("*", Times),
        ("×", Times),
        ("/", Over),
        ("^", Power),
        ("and", And),
    ]
};

/// Reads the parts of a text in turn.
pub struct Reader<'a> {
    text: &'a str,
    /// Never starts with a space.
    rest: &'a str,
    names: &'a dyn Names,
    parameters: Vec<String>,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, names: &'a dyn Names) -> Self {
        Self { text, rest: text.trim_start(), names, parameters: Vec::new(), depth: 0 }
    }

    pub fn expression(&mut self) -> Result<Expression, Mistake> {
        self.chain(Precedence::And)
    }

    /// `+- SIGMA`, if it comes next.
    pub fn sigma(&mut self) -> Result<Option<f64>, Mistake> {
        let Some(sign) = self.sigma_sign() else { return Ok(None) };
        self.skip(sign.len());
        let wrong = self.mistake("the standard deviation must be a number, zero or more");
        Ok(Some(self.number()?.ok_or(wrong)?).filter(|&sigma| sigma > 0.0))
    }

    /// `NAME PARAMETER... =`. The parameters are known from here on.
    pub fn heading(&mut self) -> Result<(String, Vec<String>), Mistake> {
        let mut words: Vec<String> = Vec::new();
        while words.is_empty() || !self.accept("=") {
            let word = self.word();
            let cause = match word {
                "" if words.is_empty() => "a definition starts with its name".into(),
                "" => "`=` is missing".into(),
                _ if word == "and" || Word::named(word).is_some() => format!("`{word}` has a meaning already"),
                _ if words.iter().any(|earlier| earlier == word) => format!("`{word}` is given twice"),
                _ if words.len() > MAX_NESTING => format!("a definition takes {MAX_NESTING} parameters at most"),
                _ => {
                    words.push(word.into());
                    self.skip(word.len());
                    continue;
                }
            };
            return Err(self.mistake(cause));
        }
        self.parameters = words.split_off(1);
        Ok((words.remove(0), self.parameters.clone()))
    }

    pub fn finish(&self) -> Result<(), Mistake> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("an operator")) }
    }

    fn mistake(&self, cause: impl Into<String>) -> Mistake {
        const AROUND: usize = 50;
        let column = self.text[..self.text.len() - self.rest.len()].chars().count();
        let skipped = column.saturating_sub(AROUND);
        let shown: String = self.text.chars().skip(skipped).take(2 * AROUND).collect();
        let cut = [skipped > 0, !self.text.ends_with(&shown)].map(|cut| if cut { "..." } else { "" });
        Mistake { column: column + 1, cause: cause.into(), excerpt: format!("{}{shown}{}", cut[0], cut[1]) }
    }

    fn chain(&mut self, precedence: Precedence) -> Result<Expression, Mistake> {
        let first = self.link(precedence)?;
        let mut links = Vec::new();
        while let Some((symbol, operator)) = self.operator().filter(|next| next.1.precedence() == precedence) {
            if operator == Operator::Power && !links.is_empty() {
                return Err(self.mistake("a power of a power needs brackets"));
            }
            self.skip(symbol.len());
            links.push((operator, self.link(precedence)?));
        }
        Ok(if links.is_empty() { first } else { Expression::Chain(first.into(), links) })
    }

    fn link(&mut self, within: Precedence) -> Result<Expression, Mistake> {
        match within {
            Precedence::And => self.chain(Precedence::Comparison),
            Precedence::Comparison => self.chain(Precedence::Sum),
            Precedence::Sum => self.chain(Precedence::Product),
            _ if self.accept("-") || self.accept("−") => Ok(match self.nested(|reader| reader.link(within))? {
                Expression::Number(number) => Expression::Number(-number),
                other => Expression::Negated(other.into()),
            }),
            Precedence::Product => {
                self.accept("+");
                self.chain(Precedence::Power)
            }
            _ => self.call(),
        }
    }

    fn call(&mut self) -> Result<Expression, Mistake> {
        let name = self.word();
        let word = Word::named(name);
        if self.is_parameter(name) || name.is_empty() || (word.is_none() && !self.names.is_defined(name)) {
            return self.operand(false);
        }
        self.skip(name.len());
        let mut operands = Vec::new();
        while !self.at_end_of_operands() {
            operands.push(self.operand(word.is_some_and(Word::is_geometric))?);
        }
        Ok(match word {
            Some(word) => Expression::Call(word, operands),
            None => Expression::Named(name.into(), operands),
        })
    }

    /// Where geometry is due, even digits may be a name.
    fn operand(&mut self, geometric: bool) -> Result<Expression, Mistake> {
        let name = self.word();
        if self.accept("(") {
            return self.nested(Self::bracketed);
        }
        if !geometric && let Some(number) = self.number()? {
            return Ok(Expression::Number(number));
        }
        let is_value = self.is_parameter(name) || (!geometric && !name.is_empty() && self.names.is_defined(name));
        if !is_value && let Some((element, length)) = self.names.element(self.rest).map_err(|why| self.mistake(why))? {
            self.skip(length);
            return Ok(Expression::Element(element));
        }
        let operand = match name {
            "" if geometric && self.rest.starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(self.mistake("a number is no geometry; is `=` missing?"));
            }
            "" | "and" => return Err(self.unexpected("a value")),
            _ if is_value || self.names.is_defined(name) => Expression::Named(name.into(), Vec::new()),
            "pi" => Expression::Call(Word::Pi, Vec::new()),
            _ if Word::named(name).is_some() => {
                return Err(self.mistake(format!("`{name}` needs an operator before it, or brackets around it")));
            }
            _ => return Err(self.mistake(self.names.unknown(name))),
        };
        self.skip(name.len());
        Ok(operand)
    }

    fn bracketed(&mut self) -> Result<Expression, Mistake> {
        let inside = &self.rest[..self.rest.find(['(', ')']).unwrap_or(0)];
        let numbers: Vec<_> =
            inside.split_whitespace().take(3).map(|word| word.parse().ok().filter(in_range)).collect();
        let inner = match numbers[..] {
            [Some(x), Some(y)] => {
                self.skip(inside.len());
                Expression::Place(Point::new(x, y))
            }
            _ => self.expression()?,
        };
        if self.accept(")") { Ok(inner) } else { Err(self.unexpected("`)`")) }
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Expression, Mistake>) -> Result<Expression, Mistake> {
        if self.depth == MAX_NESTING {
            return Err(self.mistake(format!("brackets and signs nest {MAX_NESTING} deep at most; name a part of it")));
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    fn number(&mut self) -> Result<Option<f64>, Mistake> {
        let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        let mut end = digits(self.rest);
        if end == 0 {
            return Ok(None);
        }
        // `1,5` has one meaning, unlike `1,234` and `1,2,3`.
        if let Some(decimals) = self.rest[end..].strip_prefix(',').filter(|rest| !matches!(digits(rest), 0 | 3))
            && !decimals[digits(decimals)..].starts_with(',')
        {
            end += 1 + digits(decimals);
        }
        if let Some(exponent) = self.rest[end..].strip_prefix(['e', 'E']) {
            let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            end = self.rest.len() - exponent.len() + digits(exponent);
        }
        let number = self.rest[..end].replace(',', ".").parse().ok().filter(in_range);
        let number = number.ok_or_else(|| self.mistake("this is not a number between -1e50 and 1e50"))?;
        self.skip(end);
        Ok(Some(number))
    }

    fn operator(&self) -> Option<(&'static str, Operator)> {
        let comes = |(symbol, operator): &(&str, Operator)| match operator {
            Operator::And => self.word() == "and",
            _ => self.rest.starts_with(symbol) && self.sigma_sign().is_none(),
        };
        SYMBOLS.into_iter().find(comes)
    }

    fn sigma_sign(&self) -> Option<&'static str> {
        ["+-", "+/-", "±"].into_iter().find(|sign| self.rest.starts_with(sign))
    }

    fn at_end_of_operands(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with(')') || self.operator().is_some() || self.sigma_sign().is_some()
    }

    /// Empty if no word comes next.
    fn word(&self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len());
        if self.rest.starts_with(char::is_numeric) { "" } else { &self.rest[..end] }
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter == name)
    }

    fn unexpected(&self, wanted: &str) -> Mistake {
        self.mistake(match self.rest.chars().next() {
            None => format!("{wanted} is missing"),
            Some(',' | ';') => "put spaces between operands, and a point before decimals".into(),
            Some(')') if self.depth == 0 => "this `)` has no `(`".into(),
            Some(_) if self.sigma_sign().is_some() => {
                format!("{wanted} is due; `+-` stands only at a constraint's end")
            }
            Some(other) => format!("{wanted} is due, not `{}`", other.escape_debug()),
        })
    }

    fn accept(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol) && self.sigma_sign().is_none();
        self.skip(if found { symbol.len() } else { 0 });
        found
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }
}

fn in_range(number: &f64) -> bool {
    number.abs() <= 1e50
}
