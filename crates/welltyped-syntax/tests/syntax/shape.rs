//! Trees as S-expressions, so that a test can state a shape in one line.

use welltyped_syntax::*;

pub fn shape(tree: &Tree, node: Child) -> String {
    let head = match node {
        Child::Expr(id) => expr(&tree[id].kind),
        Child::Pat(id) => pattern(&tree[id].kind),
        Child::Type(id) => ty(&tree[id].kind),
    };
    let children: Vec<_> = tree
        .children(node)
        .into_iter()
        .map(|child| shape(tree, child))
        .collect();
    if children.is_empty() {
        head
    } else {
        format!("({head} {})", children.join(" "))
    }
}

fn joined(words: impl Iterator<Item = String>, separator: &str) -> String {
    words.collect::<Vec<_>>().join(separator)
}

fn path(path: &Path) -> String {
    joined(
        path.segments
            .iter()
            .map(|segment| segment.ident.name.clone()),
        "::",
    )
}

fn member(member: &Member) -> String {
    match member {
        Member::Named(ident) => ident.name.clone(),
        Member::Position(position, _) => position.to_string(),
    }
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Int(value) => format!("{value:?}"),
        Literal::Float(value) => format!("{value:?}"),
        Literal::Bool(value) => format!("{value:?}"),
        Literal::Str(value) => format!("{value:?}"),
    }
}

/// A letter for each part: item, `let`, statement with and without `;`, result.
fn block(block: &Block) -> String {
    let stmts = block.stmts.iter().map(|stmt| match stmt.kind {
        StmtKind::Let { .. } => 'l',
        StmtKind::Expr {
            semicolon: true, ..
        } => ';',
        StmtKind::Expr { .. } => 's',
    });
    let parts: String = block
        .items
        .iter()
        .map(|_| 'i')
        .chain(stmts)
        .chain(block.result.map(|_| 'r'))
        .collect();
    format!("{{{parts}}}")
}

fn expr(kind: &ExprKind) -> String {
    match kind {
        ExprKind::Literal(value) => literal(value),
        ExprKind::Name(ident) => ident.name.clone(),
        ExprKind::Path(name) => path(name),
        ExprKind::Tuple(_) => "tuple".into(),
        ExprKind::Vec(_) => "vec".into(),
        ExprKind::VecRepeat { .. } => "repeat".into(),
        ExprKind::Struct {
            path: name, fields, ..
        } => {
            format!(
                "{}[{}]",
                path(name),
                joined(fields.iter().map(|field| member(&field.member)), ",")
            )
        }
        ExprKind::Unary { op, .. } => op.symbol().into(),
        ExprKind::Binary { op, .. } => op.symbol().into(),
        ExprKind::Assign { op, .. } => format!("{}=", op.map_or("", BinaryOp::symbol)),
        ExprKind::Cast { .. } => "as".into(),
        ExprKind::Call { .. } => "call".into(),
        ExprKind::MethodCall { method, .. } => format!(".{}()", method.ident.name),
        ExprKind::Field { member: name, .. } => format!(".{}", member(name)),
        ExprKind::Index { .. } => "index".into(),
        ExprKind::Closure { .. } => "closure".into(),
        ExprKind::Block(contents) => block(contents),
        ExprKind::If { .. } => "if".into(),
        ExprKind::Match { .. } => "match".into(),
        ExprKind::While { .. } => "while".into(),
        ExprKind::For {
            iterable: Iterable::Range {
                inclusive: true, ..
            },
            ..
        } => "for..=".into(),
        ExprKind::For {
            iterable: Iterable::Range { .. },
            ..
        } => "for..".into(),
        ExprKind::For { .. } => "for".into(),
        ExprKind::Quote { quoting, .. } => format!("{quoting:?}"),
        ExprKind::Splice { .. } => "~".into(),
        ExprKind::Hole(Hole { name, literal, .. }) => {
            format!(
                "?{}{}",
                if *literal { "lit:" } else { "" },
                name.as_ref().map_or("_", |ident| &ident.name)
            )
        }
        ExprKind::Antiquote(index) => format!("#{index}"),
    }
}

fn pattern(kind: &PatKind) -> String {
    let rest = |elements: &Elements| elements.rest.map_or(String::new(), |at| format!("..{at}"));
    match kind {
        PatKind::Wildcard => "_".into(),
        PatKind::Name { ident, mutable, .. } => {
            format!("{}{}", if *mutable { "mut:" } else { "" }, ident.name)
        }
        PatKind::Literal(value) => literal(value),
        PatKind::Range {
            start,
            end,
            inclusive,
        } => {
            format!(
                "{}..{}{}",
                start.map_or("", |_| "a"),
                if *inclusive { "=" } else { "" },
                end.map_or("", |_| "b")
            )
        }
        PatKind::Path(name) => path(name),
        PatKind::Tuple(elements) => format!("tuple{}", rest(elements)),
        PatKind::TupleStruct {
            path: name,
            elements,
        } => format!("{}{}", path(name), rest(elements)),
        PatKind::Struct {
            path: name,
            fields,
            rest,
        } => {
            let fields = fields
                .iter()
                .map(|field| member(&field.member))
                .chain(rest.then(|| "..".into()));
            format!("{}[{}]", path(name), joined(fields, ","))
        }
        PatKind::Or(_) => "|".into(),
        PatKind::Quote { quoting, .. } => format!("{quoting:?}"),
    }
}

fn ty(kind: &TypeKind) -> String {
    match kind {
        TypeKind::Infer => "_".into(),
        TypeKind::Path(name) => path(name),
        TypeKind::Tuple(_) => "tuple".into(),
        TypeKind::Function { params, .. } => format!("fn/{}", params.len()),
        TypeKind::Scope(scope) => {
            let names = scope.variables.iter().map(|(ident, _)| ident.name.clone());
            format!(
                "[{}]",
                joined(names.chain(scope.rest.map(|_| "..".into())), ",")
            )
        }
        TypeKind::Antiquote(index) => format!("#{index}"),
    }
}
