//! Records with named fields, stored as rows of four numbers.
//!
//! [`row!`] names the numbers of one row, and [`record!`] the rows of a cell, a face or an edge. Rust packs
//! them, and the shaders get a struct for each row and a function for each field of a record.

/// A member of a row. Whole numbers are stored as reals, so that one read brings them with their geometry.
pub trait Field {
    /// How many of the row's numbers the field takes.
    const WIDTH: usize;
    const WGSL_TYPE: &str;
    fn push(&self, numbers: &mut Vec<f64>);
    /// WGSL that makes the field from its numbers.
    fn wgsl_decode(numbers: &str) -> String {
        format!("{}({numbers})", Self::WGSL_TYPE)
    }
    /// WGSL that makes the numbers from the field, if shaders can write it.
    fn wgsl_encode(_field: &str) -> Option<String> {
        None
    }
}

impl Field for f64 {
    const WIDTH: usize = 1;
    const WGSL_TYPE: &str = "real";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.push(*self);
    }
    fn wgsl_encode(field: &str) -> Option<String> {
        Some(field.to_owned())
    }
}

impl Field for u32 {
    const WIDTH: usize = 1;
    const WGSL_TYPE: &str = "u32";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.push((*self).into());
    }
    fn wgsl_encode(field: &str) -> Option<String> {
        Some(format!("real({field})"))
    }
}

impl Field for [f64; 2] {
    const WIDTH: usize = 2;
    const WGSL_TYPE: &str = "real2";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }
}

impl Field for [f64; 3] {
    const WIDTH: usize = 3;
    const WGSL_TYPE: &str = "vec3<real>";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }
}

impl Field for [u32; 3] {
    const WIDTH: usize = 3;
    const WGSL_TYPE: &str = "vec3<u32>";
    fn push(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self.map(f64::from));
    }
}

/// A [`Field`] of a row, as the generated WGSL needs it.
pub struct Member {
    name: &'static str,
    width: usize,
    wgsl_type: &'static str,
    decode: fn(&str) -> String,
    encode: fn(&str) -> Option<String>,
}

impl Member {
    pub fn of<F: Field>(name: &'static str) -> Member {
        Member { name, width: F::WIDTH, wgsl_type: F::WGSL_TYPE, decode: F::wgsl_decode, encode: F::wgsl_encode }
    }
}

pub trait Row {
    const WGSL_TYPE: &str;
    /// The row's named fields. A row of four plain numbers has none.
    fn members() -> Vec<Member>;
    fn pack(&self) -> [f64; 4];
}

impl Row for [f64; 4] {
    const WGSL_TYPE: &str = "real4";
    fn members() -> Vec<Member> {
        Vec::new()
    }
    fn pack(&self) -> [f64; 4] {
        *self
    }
}

/// Defines a struct that fits in one row. One that is generic over a number type is stored as its `f64` form.
macro_rules! row {
    ($(#[$doc:meta])* pub struct $name:ident $(<$real:ident>)? { $($(#[$field_doc:meta])* pub $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name $(<$real>)? { $($(#[$field_doc])* pub $field: $type,)* }

        const _: () = {
            use $crate::twin::rows::{Field, Member, Row};
            $(type $real = f64;)?
            assert!(0 $(+ <$type as Field>::WIDTH)* <= 4, "a row holds four numbers");

            impl Row for $name $(<$real>)? {
                const WGSL_TYPE: &str = stringify!($name);
                fn members() -> Vec<Member> {
                    vec![$(Member::of::<$type>(stringify!($field))),*]
                }
                fn pack(&self) -> [f64; 4] {
                    let mut numbers = Vec::with_capacity(4);
                    $(self.$field.push(&mut numbers);)*
                    std::array::from_fn(|k| numbers.get(k).copied().unwrap_or(0.0))
                }
            }
        };
    };
}
pub(crate) use row;

/// A [`row!`] of four reals. It converts to and from an array, so the CPU's lanes can hold it too.
macro_rules! row_of_reals {
    ($(#[$doc:meta])* pub struct $name:ident<R> { $($(#[$field_doc:meta])* pub $field:ident: R,)* }) => {
        $crate::twin::rows::row! { $(#[$doc])* pub struct $name<R> { $($(#[$field_doc])* pub $field: R,)* } }

        impl<R> From<[R; 4]> for $name<R> {
            #[inline(always)]
            fn from([$($field),*]: [R; 4]) -> Self {
                $name { $($field),* }
            }
        }

        impl<R> From<$name<R>> for [R; 4] {
            #[inline(always)]
            fn from(row: $name<R>) -> Self {
                [$(row.$field),*]
            }
        }
    };
}
pub(crate) use row_of_reals;

/// A field of a record: one row, or an array of them.
pub trait Part {
    type Row: Row;
    fn rows(&self) -> &[Self::Row];
    const ROWS: usize;
}

impl<T: Row> Part for T {
    type Row = T;
    const ROWS: usize = 1;
    fn rows(&self) -> &[T] {
        std::slice::from_ref(self)
    }
}

impl<T: Row, const N: usize> Part for [T; N] {
    type Row = T;
    const ROWS: usize = N;
    fn rows(&self) -> &[T] {
        self
    }
}

pub trait Record {
    const ROWS: usize;
    fn pack(&self) -> Vec<[f64; 4]>;
    /// The WGSL functions `PREFIX_FIELD(item)`, with an index after `item` for an array. They call the shaders' own
    /// `PREFIX_row(row, item)`, which knows where rows lie. If `writable`, there is a `set_` form of each too.
    fn wgsl_accessors(prefix: &str, writable: bool) -> String;
}

/// Defines a struct whose fields are [`Part`]s, in the order of their rows.
macro_rules! record {
    ($(#[$doc:meta])* pub struct $name:ident { $($(#[$field_doc:meta])* pub $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        const _: () = {
            use $crate::twin::rows::{Part, Record as Rows, Row, accessors};

            impl Rows for $name {
                const ROWS: usize = 0 $(+ <$type as Part>::ROWS)*;
                fn pack(&self) -> Vec<[f64; 4]> {
                    let mut rows = Vec::with_capacity(<Self as Rows>::ROWS);
                    $(rows.extend(Part::rows(&self.$field).iter().map(Row::pack));)*
                    rows
                }
                fn wgsl_accessors(prefix: &str, writable: bool) -> String {
                    let mut first = 0;
                    [$(accessors::<$type>(prefix, stringify!($field), &mut first, writable)),*].concat()
                }
            }
        };
    };
}
pub(crate) use record;

/// `CellLinks` becomes `cell_links`.
pub fn snake_case(name: &str) -> String {
    let letter = |(index, c): (usize, char)| {
        format!("{}{}", if c.is_uppercase() && index > 0 { "_" } else { "" }, c.to_lowercase())
    };
    name.char_indices().map(letter).collect()
}

/// The WGSL for a row: its struct, `unpack_NAME(row)` and, if shaders can write all its fields, `pack_NAME(value)`.
pub fn declare_row<T: Row>() -> String {
    declare_members(T::WGSL_TYPE, &T::members())
}

pub fn declare_members(name: &str, members: &[Member]) -> String {
    let (mut first, function) = (0, snake_case(name));
    let mut decode = |member: &Member| {
        first += member.width;
        (member.decode)(&format!("row.{}", &"xyzw"[first - member.width..first]))
    };
    let decoded = members.iter().map(&mut decode).collect::<Vec<_>>().join(", ");
    let fields: String = members.iter().map(|member| format!(" {}: {},", member.name, member.wgsl_type)).collect();
    let mut text = format!(
        "struct {name} {{{fields} }}\nfn unpack_{function}(row: real4) -> {name} {{ return {name}({decoded}); }}\n"
    );
    let encoded: Option<Vec<String>> =
        members.iter().map(|member| (member.encode)(&format!("value.{}", member.name))).collect();
    if let Some(mut numbers) = encoded {
        numbers.resize(4, "0.0".to_owned());
        text += &format!("fn pack_{function}(value: {name}) -> real4 {{ return real4({}); }}\n", numbers.join(", "));
    }
    text
}

/// The WGSL accessors of one field of a record. The field's rows start at `first`, which is advanced past them.
pub fn accessors<P: Part>(prefix: &str, field: &str, first: &mut usize, writable: bool) -> String {
    let kind = <P::Row as Row>::WGSL_TYPE;
    let (index, row) =
        if P::ROWS > 1 { (", index: u32", format!("{first}u + index")) } else { ("", format!("{first}u")) };
    let convert =
        |verb: &str| if P::Row::members().is_empty() { String::new() } else { format!("{verb}_{}", snake_case(kind)) };
    let (unpack, pack) = (convert("unpack"), convert("pack"));
    *first += P::ROWS;
    let read =
        format!("fn {prefix}_{field}(item: u32{index}) -> {kind} {{ return {unpack}({prefix}_row({row}, item)); }}\n");
    let write = format!(
        "fn set_{prefix}_{field}(item: u32{index}, value: {kind}) {{ set_{prefix}_row({row}, item, {pack}(value)); }}\n"
    );
    if writable { read + &write } else { read }
}
