//! From a line of text to a command, led by the declarations.

use std::str::FromStr;

use tracestitch_mesh::{DVec2, DVec3};

use super::text::{Token, Words, number, path_from, shortened};
use super::{Command, Declaration, Kind, Name, Parameter, Value, suggestion};
use crate::{Error, Result};

pub(super) const AXES: [(&str, DVec3); 6] = [
    ("x", DVec3::X),
    ("y", DVec3::Y),
    ("z", DVec3::Z),
    ("-x", DVec3::NEG_X),
    ("-y", DVec3::NEG_Y),
    ("-z", DVec3::NEG_Z),
];

impl FromStr for Command {
    type Err = Error;

    fn from_str(line: &str) -> Result<Self> {
        let mut words = Words::new(line);
        let Some(Token::Word(first)) = words.take()? else {
            return Err(Error::syntax("a line starts with the name of a command; `help` lists them"));
        };
        let second = if let Ok(Some(Token::Word(second))) = words.peek() { Some(second) } else { None };
        let declaration = Declaration::starting(first, second)?;
        if declaration.name != first {
            words.take()?;
        }
        let values = Parser { declaration, words }.values();
        let is_custom = |parameter: &Parameter| matches!(parameter.kind, Kind::Custom(_));
        if values.is_err() && !declaration.parameters.iter().any(is_custom) {
            // A stray bracket or quote further on is the likelier cause.
            while words.take()?.is_some() {}
        }
        let values = values.map_err(|error| Error::syntax(format!("{error} (usage: {})", declaration.usage())))?;
        Ok(Self::new(declaration, values))
    }
}

impl Declaration {
    /// The command of a line with these first words.
    pub(crate) fn starting(first: &str, second: Option<&str>) -> Result<&'static Self> {
        let both = second.and_then(|second| Self::named(&format!("{first} {second}")));
        both.or_else(|| Self::named(first)).ok_or_else(|| {
            let names = Self::all().map(|command| command.name);
            let endings: Vec<&str> =
                names.clone().filter_map(|name| name.strip_prefix(first)?.strip_prefix(' ')).collect();
            if !endings.is_empty() {
                let found = second.map(|second| format!(", not `{}`", shortened(second))).unwrap_or_default();
                let hint = did_you_mean(second.unwrap_or_default(), endings.iter().copied());
                return Error::syntax(format!("`{first}` needs one of {}{found}{hint}", endings.join(", ")));
            }
            let hint = did_you_mean(first, names.filter_map(|name| name.split(' ').next()));
            let hint = if hint.is_empty() { "; `help` lists them" } else { &hint };
            Error::syntax(format!("there is no command `{}`{hint}", shortened(first)))
        })
    }
}

fn did_you_mean<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    suggestion(typed, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

impl Kind {
    pub(super) fn describe(self) -> String {
        match self {
            Self::Object | Self::Objects => "the name of an object",
            Self::Text => "a name",
            Self::Path { .. } => "a path in quotes",
            Self::Number => "a number",
            Self::Count => "a whole number",
            Self::Point | Self::PlanePoint => "a point of two numbers",
            Self::Points | Self::PlanePoints => "points of two numbers each",
            Self::PlaneOffset => "two numbers in brackets",
            Self::Custom(syntax) => syntax.description,
            Self::Vector => "three numbers in brackets",
            Self::Direction => "x, y, z or a vector (x y z) that is not zero",
            Self::Factors => "a number, or three in brackets",
            Self::Choice(words) => return format!("one of {}", words.join(", ")),
            Self::Flag => "that word",
        }
        .into()
    }

    /// Whether an optional value of this kind would start with `token`.
    fn suits(self, token: &Token) -> bool {
        match (self, token) {
            (Self::Number | Self::Count | Self::Factors, Token::Word(word)) => {
                word.starts_with(|c: char| c.is_ascii_digit() || "+-.−".contains(c)) || word.parse::<f64>().is_ok()
            }
            (Self::Object | Self::Objects | Self::Text, Token::Word(word)) => {
                !word.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) || word.parse::<f64>().is_err()
            }
            (Self::Custom(_), _) => true,
            _ => self.read(token).is_ok_and(|value| value.is_some()),
        }
    }

    /// The value that a single token spells. `None` if it is the wrong sort of token.
    fn read(self, token: &Token) -> Result<Option<Value>> {
        let text = match token {
            Token::Word(word) => Some(word.to_string()),
            Token::Quoted(bytes) => String::from_utf8(bytes.clone()).ok(),
            Token::Tuple(_) => None,
        };
        Ok(match (self, token) {
            (Self::Object, _) => text.map(|text| Value::Object(Name(text))),
            (Self::Objects, _) => text.map(|text| Value::Objects(vec![Name(text)])),
            (Self::Text, _) => text.map(Value::Text),
            (Self::Path { .. }, Token::Quoted(bytes)) => Some(Value::Path(path_from(bytes.clone()))),
            (Self::Number, Token::Word(word)) => Some(Value::Number(number(word)?)),
            (Self::Count, Token::Word(word)) => {
                let count = number(word)?;
                (f64::from(count as u32) == count).then_some(Value::Count(count as u32))
            }
            (Self::Point | Self::PlanePoint | Self::PlaneOffset, Token::Tuple(n)) if n.len() == 2 => {
                Some(Value::Point(DVec2::from_slice(n)))
            }
            (Self::Points | Self::PlanePoints, Token::Tuple(n)) if n.len() == 2 => {
                Some(Value::Points(vec![DVec2::from_slice(n)]))
            }
            (Self::Vector | Self::Direction | Self::Factors, Token::Tuple(n)) if n.len() == 3 => {
                Some(Value::Vector(DVec3::from_slice(n)))
            }
            (Self::Direction, Token::Word(word)) => {
                AXES.iter().find(|axis| axis.0.eq_ignore_ascii_case(word)).map(|axis| Value::Vector(axis.1))
            }
            (Self::Factors, Token::Word(word)) => Some(Value::Vector(DVec3::splat(number(word)?))),
            (Self::Choice(words), Token::Word(word)) => words.iter().position(|each| each == word).map(Value::Choice),
            (Self::Flag, Token::Word(_)) => Some(Value::Flag(true)),
            _ => None,
        })
    }
}

/// Parameters with a marker come in any order, and the others in their declared order.
struct Parser<'a> {
    declaration: &'static Declaration,
    words: Words<'a>,
}

impl Parser<'_> {
    fn values(mut self) -> Result<Vec<Value>> {
        let parameters = self.declaration.parameters;
        let mut values = vec![Value::Absent; parameters.len()];
        let mut positional = (0..parameters.len()).filter(|&place| parameters[place].markers().is_empty()).peekable();
        while !self.words.is_finished() {
            let custom_due = positional.peek().is_some_and(|&place| matches!(parameters[place].kind, Kind::Custom(_)));
            let token = match self.words.peek() {
                // A syntax of its own need not be made of tokens.
                Err(_) if custom_due => Token::Tuple(Vec::new()),
                token => token?.expect("the line goes on"),
            };
            // Where a name is due, an object may be called like a keyword.
            let name_due = positional.peek().map(|&place| parameters[place]).is_some_and(|next| {
                !next.optional && matches!(next.kind, Kind::Object | Kind::Objects) && token != Token::Word("as")
            });
            let marked = self.marked_by(&token).filter(|_| !name_due);
            let place = marked.or_else(|| {
                positional.find(|&place| !parameters[place].optional || parameters[place].kind.suits(&token))
            });
            let place = place.ok_or_else(|| {
                let markers = parameters.iter().flat_map(Parameter::markers).copied();
                let hint = if let Token::Word(word) = token { did_you_mean(word, markers) } else { String::new() };
                Error::syntax(format!("`{}` does not belong here{hint}", token.describe()))
            })?;
            if values[place] != Value::Absent {
                return Err(Error::syntax(format!("{} is given twice", parameters[place].usage())));
            }
            if parameters[place].keyword.is_some() {
                self.words.take()?;
            }
            values[place] = self.value(&parameters[place])?;
        }
        let complete = |(value, parameter): (Value, &Parameter)| match (value, parameter.default) {
            (Value::Absent, Some(default)) => Parser { words: Words::new(default), ..self }.value(parameter),
            (Value::Absent, None) if parameter.kind == Kind::Flag => Ok(Value::Flag(false)),
            (Value::Absent, None) if !parameter.optional => Err(mismatch(parameter, None)),
            (value, _) => Ok(value),
        };
        values.into_iter().zip(parameters).map(complete).collect()
    }

    fn marked_by(&self, token: &Token) -> Option<usize> {
        let Token::Word(word) = token else { return None };
        self.declaration.parameters.iter().position(|parameter| parameter.markers().contains(word))
    }

    fn value(&mut self, parameter: &Parameter) -> Result<Value> {
        let mut value = self.single(parameter)?;
        while let Ok(Some(next)) = self.words.peek() {
            let goes_on = match (&value, &next) {
                (Value::Points(_), Token::Tuple(_)) => true,
                (Value::Objects(_), Token::Word(_) | Token::Quoted(_)) => self.marked_by(&next).is_none(),
                _ => false,
            };
            match (&mut value, goes_on.then(|| self.single(parameter)).transpose()?) {
                (Value::Points(points), Some(Value::Points(more))) => points.extend(more),
                (Value::Objects(names), Some(Value::Objects(more))) => names.extend(more),
                _ => break,
            }
        }
        Ok(value)
    }

    fn single(&mut self, parameter: &Parameter) -> Result<Value> {
        if let Kind::Custom(syntax) = parameter.kind
            && !self.words.is_finished()
        {
            return (syntax.respell)(&mut self.words).map(Value::Custom);
        }
        let token = self.words.take()?.ok_or_else(|| mismatch(parameter, None))?;
        parameter.kind.read(&token)?.ok_or_else(|| mismatch(parameter, Some(&token)))
    }
}

fn mismatch(parameter: &Parameter, found: Option<&Token>) -> Error {
    let (usage, wanted) = (parameter.usage(), parameter.kind.describe());
    Error::syntax(match found {
        Some(token) => format!("{usage} must be {wanted}, not `{}`", token.describe()),
        None => format!("{usage} is missing: give {wanted}"),
    })
}
