/// What the generated functions have in common.
#[allow(warnings, clippy::all, clippy::pedantic)]
pub mod runtime {
    use std::cell::RefCell;
    use std::cmp::Ordering;
    use std::fmt::{self, Debug, Display, Formatter};
    pub use std::rc::Rc;

    pub type Result<T> = std::result::Result<T, Fault>;

    /// Why a function gave no value.
    #[derive(Clone, PartialEq, Eq, Debug)]
    pub enum Fault {
        Overflow,
        DivideByZero,
        Index,
        Match,
        /// A host function's error message.
        Host(String),
    }

    impl Display for Fault {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            f.write_str(match self {
                Fault::Overflow => "a result does not fit, or an operand is out of range",
                Fault::DivideByZero => "attempt to divide by zero",
                Fault::Index => "an index or a length is out of range",
                Fault::Match => "no pattern matches the value",
                Fault::Host(message) => message,
            })
        }
    }

    impl std::error::Error for Fault {}

    #[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
    pub enum Either<A, B> {
        Left(A),
        Right(B),
    }

    /// A function from the tuple `P`.
    #[derive(Clone)]
    pub struct Fun<P, R>(Rc<dyn Fn(P) -> Result<R>>);

    impl<P, R> Fun<P, R> {
        pub fn new(body: impl Fn(P) -> Result<R> + 'static) -> Self {
            Fun(Rc::new(body))
        }

        pub fn call(&self, args: P) -> Result<R> {
            (self.0)(args)
        }
    }

    impl<P, R> Debug for Fun<P, R> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            f.write_str("<fn>")
        }
    }

    /// A cell. Clones are one cell.
    #[derive(Clone)]
    pub struct Ref<T>(Rc<RefCell<T>>);

    impl<T: Clone> Ref<T> {
        pub fn new(content: T) -> Self {
            Ref(Rc::new(RefCell::new(content)))
        }

        pub fn get(&self) -> T {
            self.0.borrow().clone()
        }

        pub fn set(&self, content: T) {
            self.0.replace(content);
        }
    }

    impl<T: PartialEq> PartialEq for Ref<T> {
        fn eq(&self, other: &Self) -> bool {
            *self.0.borrow() == *other.0.borrow()
        }
    }

    impl<T: PartialOrd> PartialOrd for Ref<T> {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            T::partial_cmp(&self.0.borrow(), &other.0.borrow())
        }
    }

    impl<T: Debug> Debug for Ref<T> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "Ref({:?})", self.0.borrow())
        }
    }

    pub fn host(error: impl Display) -> Fault {
        Fault::Host(error.to_string())
    }

    pub fn unwrap<T>(option: Option<T>) -> Result<T> {
        option.ok_or(Fault::Match)
    }

    pub fn index<T>(items: &[T], at: i64) -> Result<&T> {
        let at = usize::try_from(at).map_err(|_| Fault::Index)?;
        items.get(at).ok_or(Fault::Index)
    }

    pub fn index_mut<T>(items: &mut [T], at: i64) -> Result<&mut T> {
        let at = usize::try_from(at).map_err(|_| Fault::Index)?;
        items.get_mut(at).ok_or(Fault::Index)
    }

    pub fn fill<T: Clone>(item: T, len: i64) -> Result<Vec<T>> {
        Ok(vec![item; usize::try_from(len).map_err(|_| Fault::Index)?])
    }

    pub fn push<T>(mut items: Vec<T>, item: T) -> Vec<T> {
        items.push(item);
        items
    }

    pub fn fits(result: Option<i64>) -> Result<i64> {
        result.ok_or(Fault::Overflow)
    }

    /// Checks a divisor.
    pub fn nonzero(divisor: i64) -> Result<i64> {
        if divisor == 0 {
            Err(Fault::DivideByZero)
        } else {
            Ok(divisor)
        }
    }

    /// Checks the count of a shift.
    pub fn bits(count: i64) -> Result<i64> {
        fits((0..64).contains(&count).then_some(count))
    }

    pub fn clamp<T: PartialOrd>(value: T, low: T, high: T) -> Result<T> {
        if !(low <= high) {
            return Err(Fault::Overflow);
        }
        Ok(if value < low {
            low
        } else if value > high {
            high
        } else {
            value
        })
    }

    /// Of two zeros, the first.
    pub fn min(a: f64, b: f64) -> f64 {
        if b < a || a.is_nan() { b } else { a }
    }

    /// Of two zeros, the first.
    pub fn max(a: f64, b: f64) -> f64 {
        if b > a || a.is_nan() { b } else { a }
    }

    fn power<N: Copy>(mut base: N, mut result: N, mut exponent: u64, times: fn(N, N) -> N) -> N {
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = times(result, base);
            }
            (base, exponent) = (times(base, base), exponent >> 1);
        }
        result
    }

    pub fn pow(base: i64, exponent: i64) -> Result<i64> {
        match u32::try_from(exponent) {
            Ok(exponent) => fits(base.checked_pow(exponent)),
            Err(_) if (-1..=1).contains(&base) => wrapping_pow(base, exponent),
            Err(_) => Err(Fault::Overflow),
        }
    }

    pub fn wrapping_pow(base: i64, exponent: i64) -> Result<i64> {
        let exponent = u64::try_from(exponent).map_err(|_| Fault::Overflow)?;
        Ok(power(base, 1, exponent, i64::wrapping_mul))
    }

    pub fn powi(base: f64, exponent: i64) -> f64 {
        let result = power(base, 1.0, exponent.unsigned_abs(), |a, b| a * b);
        if exponent < 0 { 1.0 / result } else { result }
    }
}
