pub fn spreadsheet_text(t:&str)->std::borrow::Cow<'_,str>{t.into()}
