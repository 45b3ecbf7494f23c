//! All that is known about a command before it has arguments.

use std::sync::LazyLock;

use super::{Argument, Group, Kind, Value};
use crate::session::Target;
use crate::{Outcome, Result, Session};

pub struct Declaration {
    /// One word, or two as in `view top`.
    pub name: &'static str,
    /// The first sentence stands alone.
    pub help: &'static str,
    pub group: Group,
    /// Such as `Ctrl+Shift+Z`.
    pub shortcut: Option<&'static str>,
    pub parameters: &'static [Parameter],
    /// Patterns for saying it. With `None` they follow from its name and parameters.
    pub spoken: Option<&'static [&'static str]>,
    pub(crate) needs: fn(&Session) -> Result<(), &'static str>,
    pub(crate) perform: fn(Vec<Value>, &mut Session) -> Result<Outcome>,
    pub(crate) takes_document: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// The field's name, which is also how a flag is spelt.
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    /// The word before the value, as in `at (0 0 1)`.
    pub keyword: Option<&'static str>,
    /// Script text, without the keyword, for the value that is meant when it is left out.
    pub default: Option<&'static str>,
    /// Whether it may be left out.
    pub optional: bool,
}

impl Parameter {
    pub(crate) const fn new<T: Argument>(
        name: &'static str,
        label: &'static str,
        keyword: Option<&'static str>,
        default: Option<&'static str>,
    ) -> Self {
        let optional = T::OPTIONAL || default.is_some() || matches!(T::KIND, Kind::Flag);
        let keyword = if keyword.is_some() { keyword } else { T::KEYWORD };
        Self { name, label: label.trim_ascii(), kind: T::KIND, keyword, default, optional }
    }

    /// The words that announce this parameter wherever they stand. With none, it is known by its position.
    pub(super) fn markers(&self) -> &[&'static str] {
        match (&self.keyword, self.kind) {
            (Some(keyword), _) => std::slice::from_ref(keyword),
            (None, Kind::Flag) => std::slice::from_ref(&self.name),
            (None, Kind::Choice(words)) if self.optional => words,
            _ => &[],
        }
    }

    /// How the usage line spells it, without the brackets of an optional one.
    pub fn usage(&self) -> String {
        let value = self.kind.placeholder(self.name);
        self.keyword.map_or(value.clone(), |keyword| format!("{keyword} {value}"))
    }
}

impl Declaration {
    /// Every command, in the order of the menus.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        static ALL: LazyLock<Vec<&Declaration>> = LazyLock::new(|| {
            let declared = || crate::commands::MODULES.iter().copied().flatten().copied();
            Group::ALL.into_iter().flat_map(|group| declared().filter(move |command| command.group == group)).collect()
        });
        ALL.iter().copied()
    }

    pub fn writes_file(&self) -> bool {
        self.parameters.iter().any(|parameter| matches!(parameter.kind, Kind::Path { written: true, .. }))
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|command| command.name == name)
    }

    /// Whether the command can run now, or else why not. It is cheap enough to ask in every frame.
    pub fn applies(&self, session: &Session) -> Result<(), &'static str> {
        (self.needs)(session)
    }

    /// Such as `copy OBJECT [as NAME]`.
    pub fn usage(&self) -> String {
        self.parameters.iter().fold(self.name.into(), |line, parameter| match parameter.optional {
            true => format!("{line} [{}]", parameter.usage()),
            false => format!("{line} {}", parameter.usage()),
        })
    }

    /// The first sentence of the help.
    pub fn summary(&self) -> &'static str {
        self.help.find(". ").map_or(self.help, |end| &self.help[..=end])
    }
}

pub(crate) const fn takes_document<C, T: Target>(_run: fn(C, &mut T) -> Result<Outcome>) -> bool {
    T::IS_DOCUMENT
}

/// Declares the commands of a module, and lists them in its `DECLARATIONS`.
///
/// ```text
/// /// The help. Its first sentence stands alone.
/// "sphere" in Create, key "Ctrl+1", if needs::object,     (key, condition and spoken forms are optional)
///     say ["<draw> (sphere|ball) [[of] radius {radius}]"];
/// pub struct Sphere {
///     /// Label
///     radius: f64 = "10",                                 (known by its position; the default is script text)
///     /// Label
///     "at" centre: Option<DVec3>,                         (known by its keyword)
/// }
/// ```
///
/// Each struct needs a method `fn run(self, document: &mut Document) -> Result<Outcome>`. The session makes an undo
/// step of what that changes, or takes it back on failure. `run` may take `&mut Session` instead, and gets neither.
macro_rules! commands {
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
    (@needs) => { |_| Ok(()) };
    (@needs $needs:path) => { $needs };
    ($(
        $(#[doc = $help:literal])+
        $name:literal in $group:ident $(, key $key:literal)? $(, if $needs:path)? $(, say [$($say:literal),* $(,)?])?;
        pub struct $command:ident {
            $(#[doc = $label:literal] $($keyword:literal)? $field:ident: $type:ty $(= $default:literal)?,)*
        }
    )+) => {
        pub(super) const DECLARATIONS: &[&$crate::Declaration] = &[$($command::DECLARATION),+];
        $(
            $(#[doc = $help])+
            #[derive(Clone, Debug, PartialEq)]
            pub struct $command {
                $(#[doc = $label] pub $field: $type,)*
            }

            impl $command {
                pub const DECLARATION: &$crate::Declaration = &$crate::Declaration {
                    name: $name,
                    help: concat!($($help),+).trim_ascii(),
                    group: $crate::language::Group::$group,
                    shortcut: $crate::language::commands!(@option $($key)?),
                    parameters: &[$($crate::language::Parameter::new::<$type>(
                        stringify!($field),
                        $label,
                        $crate::language::commands!(@option $($keyword)?),
                        $crate::language::commands!(@option $($default)?),
                    )),*],
                    spoken: $crate::language::commands!(@option $(&[$($say),*])?),
                    needs: $crate::language::commands!(@needs $($needs)?),
                    perform: |values, session| {
                        let mut _values = values.into_iter();
                        let command = $command {$(
                            $field: _values.next().and_then($crate::language::Argument::from_value)
                                .expect("values match their declaration"),
                        )*};
                        command.run($crate::session::Target::of(session))
                    },
                    takes_document: $crate::language::takes_document($command::run),
                };
            }

            impl From<$command> for $crate::Command {
                fn from(_command: $command) -> Self {
                    let values = vec![$($crate::language::Argument::into_value(_command.$field)),*];
                    Self::new($command::DECLARATION, values)
                }
            }
        )+
    };
}
pub(crate) use commands;
