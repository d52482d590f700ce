//! Enums whose variants have names in commands and files.

/// Declares an enum whose variants have a stable name and a one-line summary.
/// A variant after `unlisted` is not in `ALL`, and no text parses as it.
#[macro_export]
macro_rules! named {
    ($(#[$meta:meta])* $vis:vis enum $type:ident ($what:literal) {
        $($variant:ident = $name:literal $(| $alias:literal)*: $summary:literal,)+
    } $(unlisted { $extra:ident = $extra_name:literal: $extra_summary:literal })?) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $vis enum $type {
            $(#[doc = $summary] $variant,)+
            $(#[doc = $extra_summary] $extra,)?
        }

        impl $type {
            /// Every variant that has a name of its own.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name used on the command line and in files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ $(Self::$extra => $extra_name,)? }
            }

            #[doc(hidden)]
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)+ $(Self::$extra => $extra_summary,)? }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
                match text.trim().to_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => {
                        let names: Vec<_> = Self::ALL.iter().map(|known| known.name()).collect();
                        let message = format!("unknown {} '{text}'; valid names: {}", $what, names.join(", "));
                        Err($crate::error::Error::Invalid(message))
                    }
                }
            }
        }

        impl $crate::serde::Serialize for $type {
            fn serialize<S: $crate::serde::Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
                out.serialize_str(self.name())
            }
        }

        impl<'de> $crate::serde::Deserialize<'de> for $type {
            fn deserialize<D: $crate::serde::Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
                <String as $crate::serde::Deserialize>::deserialize(input)?.parse().map_err($crate::serde::de::Error::custom)
            }
        }
    };
}
