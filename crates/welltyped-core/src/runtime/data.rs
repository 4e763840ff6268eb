//! The host's own structs, enums and opaque types.
//!
//! A description is made of safe functions. One that lies gives wrong answers or panics, and
//! nothing worse: each field is read at the type that its own accessor returns.

use super::bridge::cost_of_owning;
use super::native::{Owning, Parts, Viewing};
use super::{
    Bridge, Contents, Export, Fault, Invariant, Obj, Raw, Shape, SomeRep, SomeValue, Storage, Type,
};
use crate::support::with_stack;
use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

/// A host type that describes itself. `#[derive(Type)]` implements it.
pub trait Data: Type {
    /// The type's name and parts.
    const DESCRIPTION: Description<Self>;
}

/// How a variant's fields are written.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Style {
    /// `Name`.
    Unit,
    /// `Name(a, b)`.
    Tuple,
    /// `Name { a, b }`.
    Named,
}

/// The description of a host type.
pub struct Description<T: 'static> {
    /// Its name, without type arguments.
    pub name: &'static str,
    /// Its type arguments.
    pub arguments: &'static [fn() -> SomeRep],
    /// What it is made of.
    pub form: Form<T>,
}

/// Prints a value.
type DebugFn<T> = fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result;

/// What a host type is made of.
pub enum Form<T: 'static> {
    /// A struct.
    Struct(&'static VariantDescription<T>),
    /// An enum, with the function that finds a value's variant.
    Enum(&'static [VariantDescription<T>], fn(&T) -> usize),
    /// A type that programs can only pass on, with its `Debug` and `PartialEq` if it has them.
    Opaque(Option<DebugFn<T>>, Option<fn(&T, &T) -> bool>),
}

/// The description of a struct, or of one variant of an enum.
pub struct VariantDescription<T: 'static> {
    /// Its name.
    pub name: &'static str,
    /// How its fields are written.
    pub style: Style,
    /// Its fields.
    pub fields: &'static [FieldDescription<T>],
    /// Builds it, reading each field in turn.
    pub build: fn(&mut FieldReader<'_, '_, '_, T>) -> Result<T, Fault>,
}

/// The description of one field.
pub struct FieldDescription<T> {
    name: &'static str,
    type_id: TypeId,
    rep: fn() -> SomeRep,
    /// The accessor, which only the two functions below know the type of.
    get: fn(),
    view: unsafe fn(fn(), &T, Option<&Obj>) -> Raw,
    heap_size: unsafe fn(fn(), &T) -> usize,
    _owner: Invariant<T>,
}

type Accessor<T, F> = fn(&T) -> Option<&F>;

/// # Safety
/// `get` must be an `Accessor<T, F>`.
#[inline(always)]
unsafe fn access<T, F>(get: fn(), value: &T) -> &F {
    // SAFETY: the caller's promise.
    let get = unsafe { std::mem::transmute::<fn(), Accessor<T, F>>(get) };
    get(value).expect("a host value has the fields of its variant")
}

impl<T> FieldDescription<T> {
    /// A field of type `F`. `get` gives `None` for the other variants.
    pub const fn new<F: Type>(name: &'static str, get: Accessor<T, F>) -> Self {
        FieldDescription {
            name,
            type_id: TypeId::of::<F>(),
            rep: SomeRep::of::<F>,
            // SAFETY: function pointers have one layout, and `access` restores the type.
            get: unsafe { std::mem::transmute::<Accessor<T, F>, fn()>(get) },
            // SAFETY: called with `get`; whatever keeps a value alive keeps what it lends.
            view: |get, value, keeper| unsafe {
                (F::BRIDGE.view)(access::<T, F>(get, value), keeper)
            },
            // SAFETY: called with `get`.
            heap_size: |get, value| (F::BRIDGE.heap_size)(unsafe { access::<T, F>(get, value) }),
            _owner: PhantomData,
        }
    }
}

/// Hands out the fields of a value that a program built, as Rust values.
pub struct FieldReader<'r, 'c, 'l, T: 'static> {
    fields:
        std::iter::Zip<std::slice::Iter<'static, FieldDescription<T>>, std::slice::Iter<'r, Raw>>,
    export: &'r mut Export<'c, 'l>,
}

impl<T> FieldReader<'_, '_, '_, T> {
    /// The next field. Panics unless it was described as an `F`.
    pub fn read<F: Type>(&mut self) -> Result<F, Fault> {
        let next = self
            .fields
            .next()
            .filter(|(field, _)| field.type_id == TypeId::of::<F>());
        let (_, raw) = next.expect("fields are read as they were described");
        // SAFETY: the field was described as an `F`.
        unsafe { self.export.read(raw) }
    }
}

#[inline(always)]
fn variants<T: Data>() -> &'static [VariantDescription<T>] {
    match T::DESCRIPTION.form {
        Form::Struct(only) => std::slice::from_ref(only),
        Form::Enum(all, _) => all,
        Form::Opaque(..) => &[],
    }
}

#[inline(always)]
fn variant_of<T: Data>(value: &T) -> usize {
    let Form::Enum(all, find) = T::DESCRIPTION.form else {
        return 0;
    };
    let index = find(value);
    assert!(
        index < all.len(),
        "a host value is one of its type's variants"
    );
    index
}

const fn parts<T: Data>() -> Option<Parts> {
    Some(Parts {
        arity: |variant| variants::<T>()[variant].fields.len(),
        field: |value, variant, index, keeper| {
            let field = &variants::<T>()[variant].fields[index];
            // SAFETY: the class that holds these parts is that of a `T`, which the keeper holds.
            unsafe { (field.view)(field.get, &*value.cast::<T>(), keeper) }
        },
    })
}

/// A variant without fields needs no object.
#[inline(always)]
fn has_content<T: Data>(variant: usize) -> bool {
    variants::<T>()
        .get(variant)
        .is_none_or(|it| !it.fields.is_empty())
}

fn heap_size<T: Data>(value: &T) -> usize {
    let fields = variants::<T>()
        .get(variant_of(value))
        .map_or(&[][..], |it| it.fields);
    // SAFETY: each function gets its own field's accessor.
    let size = |field: &FieldDescription<T>| unsafe { (field.heap_size)(field.get, value) };
    with_stack(|| fields.iter().map(size).sum())
}

unsafe fn read<T: Data>(raw: &Raw, export: &mut Export<'_, '_>) -> Result<T, Fault> {
    let values = match raw
        .owner
        .as_ref()
        .map(|owner| (owner, owner.downcast::<T>()))
    {
        Some((_, Some(value))) => return export.count(heap_size(value)).map(|()| value.clone()),
        // SAFETY: a value of a host type that has no Rust form is a record.
        Some((record, None)) => unsafe { record.fields() },
        None => &[],
    };
    let limit = export.cx.limits().nesting;
    if export.nesting >= limit {
        return Err(Fault::nested_too_deeply(limit));
    }
    export.nesting += 1;
    let variant = &variants::<T>()[raw.bits as usize];
    let fields = variant.fields.iter().zip(values);
    let built = with_stack(|| (variant.build)(&mut FieldReader { fields, export }));
    export.nesting -= 1;
    built
}

impl<T: Data> Bridge<T> {
    /// The conversions of a type that describes itself.
    pub const DATA: Self = Bridge {
        rep: || SomeRep::data(DataType::of::<T>()),
        own: |value| {
            let (variant, cost) = (variant_of(&value), cost_of_owning(&value));
            let class = const { &Owning::<T>::new(parts::<T>(), None) };
            let owner = has_content::<T>(variant).then(|| class.own(value, cost));
            Raw {
                bits: variant as u64,
                owner,
            }
        },
        view: |value, keeper| {
            let variant = variant_of(value);
            let class = const { &Viewing::<T>::new(parts::<T>()) };
            // SAFETY: the contract of `view`.
            let owner = has_content::<T>(variant).then(|| unsafe { class.view(value, keeper) });
            Raw {
                bits: variant as u64,
                owner,
            }
        },
        read: read::<T>,
        heap_size: heap_size::<T>,
        storage: Storage::Values,
        is_scalar: false,
    };
}

/// A host type at run time.
pub struct DataType {
    name: &'static str,
    arguments: Vec<SomeRep>,
    variants: Vec<DataVariant>,
    is_struct: bool,
    opaque: Option<Opaque>,
    pub(super) contents: OnceLock<Contents>,
}

struct Opaque {
    debug: fn(&Obj, &mut fmt::Formatter<'_>) -> Option<fmt::Result>,
    equal: Option<fn(&Obj, &Obj) -> bool>,
}

/// A host struct, or one variant of a host enum, at run time.
pub struct DataVariant {
    name: &'static str,
    style: Style,
    field_names: Vec<&'static str>,
    /// Field types are found late, since they may mention the type itself.
    find_fields: Vec<fn() -> SomeRep>,
    fields: OnceLock<Vec<SomeRep>>,
}

impl DataVariant {
    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// How its fields are written.
    pub fn style(&self) -> Style {
        self.style
    }

    /// The names of its fields.
    pub fn field_names(&self) -> &[&'static str] {
        &self.field_names
    }
}

impl DataType {
    /// One per Rust type, so a program holds only so many, and they are never freed.
    fn of<T: Data>() -> &'static DataType {
        static KNOWN: LazyLock<Mutex<HashMap<TypeId, &DataType>>> = LazyLock::new(Mutex::default);
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&TypeId::of::<T>()) {
            return found;
        }
        let described = DataType::describe::<T>();
        known()
            .entry(TypeId::of::<T>())
            .or_insert_with(|| Box::leak(Box::new(described)))
    }

    fn describe<T: Data>() -> DataType {
        let variant = |it: &VariantDescription<T>| DataVariant {
            name: it.name,
            style: it.style,
            field_names: it.fields.iter().map(|field| field.name).collect(),
            find_fields: it.fields.iter().map(|field| field.rep).collect(),
            fields: OnceLock::new(),
        };
        let debug = |value: &Obj, f: &mut fmt::Formatter<'_>| match T::DESCRIPTION.form {
            Form::Opaque(debug, _) => Some(debug?(value.downcast()?, f)),
            _ => None,
        };
        let equal = |a: &Obj, b: &Obj| match (T::DESCRIPTION.form, a.downcast(), b.downcast()) {
            (Form::Opaque(_, Some(equal)), Some(a), Some(b)) => equal(a, b),
            _ => false,
        };
        DataType {
            name: T::DESCRIPTION.name,
            arguments: T::DESCRIPTION.arguments.iter().map(|find| find()).collect(),
            variants: variants::<T>().iter().map(variant).collect(),
            is_struct: matches!(T::DESCRIPTION.form, Form::Struct(_)),
            opaque: match T::DESCRIPTION.form {
                Form::Opaque(_, given) => Some(Opaque {
                    debug,
                    equal: given.and(Some(equal)),
                }),
                _ => None,
            },
            contents: OnceLock::new(),
        }
    }

    /// Its name, without type arguments.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its type arguments.
    pub fn arguments(&self) -> &[SomeRep] {
        &self.arguments
    }

    /// Its variants: one for a struct, none for an opaque type.
    pub fn variants(&self) -> &[DataVariant] {
        &self.variants
    }

    /// Whether it is a struct.
    pub fn is_struct(&self) -> bool {
        self.is_struct
    }

    /// Whether programs can only pass it on.
    pub fn is_opaque(&self) -> bool {
        self.opaque.is_some()
    }

    pub(super) fn has_equality(&self) -> bool {
        self.opaque
            .as_ref()
            .is_none_or(|opaque| opaque.equal.is_some())
    }

    pub(super) fn fields(&self, variant: usize) -> &[SomeRep] {
        let it = &self.variants[variant];
        it.fields
            .get_or_init(|| it.find_fields.iter().map(|find| find()).collect())
    }
}

impl SomeValue {
    fn as_opaque(&self) -> Option<(&'static Opaque, &Obj)> {
        let Shape::Data(data) = self.rep().shape() else {
            return None;
        };
        data.opaque.as_ref().zip(self.raw().owner.as_ref())
    }

    /// Prints a value of an opaque type, if the type says how.
    pub(crate) fn debug_opaque(&self, f: &mut fmt::Formatter<'_>) -> Option<fmt::Result> {
        self.as_opaque()
            .and_then(|(opaque, value)| (opaque.debug)(value, f))
    }

    /// Whether two values of an opaque type are equal, as far as the type says.
    pub(crate) fn equals_opaque(&self, other: &SomeValue) -> bool {
        let both = self.as_opaque().zip(other.as_opaque());
        both.is_some_and(|((opaque, a), (_, b))| opaque.equal.is_some_and(|equal| equal(a, b)))
    }
}
