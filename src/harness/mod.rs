mod blueprint;
pub use blueprint::Blueprint;
pub fn digest(bytes: impl AsRef<[u8]>) -> String { use sha2::Digest; sha2::Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect() }
pub fn serve() -> crate::failure::Fallible { Ok(()) }
pub fn built_in_experiments() -> impl Iterator<Item=(&'static str, String)> { std::iter::empty() }
