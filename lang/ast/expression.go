package ast

// Expression is a value, a condition or an index.
type Expression interface {
	Node
	expression()
}

// Number is a literal, with or without a unit.
type Number struct {
	Span
	Value float64
	Unit  *Unit
}

// Unit is the text between square brackets.
type Unit struct {
	Span
	Text string
}

// Name is an identifier.
type Name struct {
	Span
	Text string
}

// Label is a set member in single quotes.
type Label struct {
	Span
	Text string
}

// Text is a string in double quotes.
type Text struct {
	Span
	Text string
}

// Field is Of.Name: an attribute, or a name inside a component.
type Field struct {
	Span
	Of   Expression
	Name *Name
}

// Call is an indexed symbol, a function or a component with its arguments.
type Call struct {
	Span
	Of        Expression
	Arguments []Argument
}

// Argument is `[Name =] Value [where Where]`.
type Argument struct {
	Span
	Name  *Name
	Value Expression
	Where Expression
}

// Tuple is two or more expressions in round brackets.
type Tuple struct {
	Span
	Items []Expression
}

// Unary is -X or not X.
type Unary struct {
	Span
	Operator string
	X        Expression
}

// Binary is one of + - * / ^ -- ++ .. and or.
type Binary struct {
	Span
	Operator    string
	Left, Right Expression
}

// Comparison is a chain of relations; Operators[i] stands between Operands[i] and Operands[i+1].
type Comparison struct {
	Span
	Operands  []Expression
	Operators []string
}

// List is data in braces.
type List struct {
	Span
	Entries []Entry
}

// Entry is `[Key:] Value`.
type Entry struct {
	Key, Value Expression
}

func (*Number) expression()     {}
func (*Name) expression()       {}
func (*Label) expression()      {}
func (*Text) expression()       {}
func (*Field) expression()      {}
func (*Call) expression()       {}
func (*Tuple) expression()      {}
func (*Unary) expression()      {}
func (*Binary) expression()     {}
func (*Comparison) expression() {}
func (*List) expression()       {}
