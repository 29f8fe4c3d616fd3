"""Translates the C expressions whose value is used."""

from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.model import strings
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import convert, fit, negation, of_type, operate, stored, truth, wrap
from pylexgen.port.model.symbols import MEMBER
from pylexgen.port.model.typenames import INT
from pylexgen.port.model.values import Kind, Level, Value, Variable, call, infix, literal, number, quote
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.port.translation import declarations, library, places, stores
from pylexgen.port.translation.commands import READERS


class Expressions(Frame):
    """Every method raises ``Untranslatable`` rather than guess."""

    def value(self, node: Node) -> Value:
        if variable := places.variable_at(self, node):
            return places.read(self, variable)
        if isinstance(node, c_ast.Constant):
            return literal(node.value)
        if isinstance(node, c_ast.ID):
            return places.named_value(self, node.name)
        if isinstance(node, c_ast.ArrayRef):
            return strings.char_at(self, self.typed(node.name, Kind.STR), self.typed(node.subscript, Kind.INT))
        if isinstance(node, c_ast.UnaryOp):
            return self._unary(node)
        if isinstance(node, c_ast.BinaryOp):
            return self._binary(node)
        if isinstance(node, c_ast.TernaryOp):
            return self._choice(self.test(node.cond), self.value(node.iftrue), self.value(node.iffalse))
        if isinstance(node, c_ast.Cast):
            return self._cast(node)
        if isinstance(node, c_ast.Assignment):
            return stores.assignment_value(self, node)
        if isinstance(node, c_ast.FuncCall):
            return self._call(node)
        raise Untranslatable("this kind of expression is not translated")

    def typed(self, node: Node, kind: Kind) -> Value:
        if kind == Kind.TOKEN:
            return self._token(node)
        if kind == Kind.CONDITION:
            self._want(node, kind)
        return convert(self.test(node) if kind == Kind.BOOL else self.value(node), kind, self.symbols)

    def test(self, node: Node) -> Value:
        if isinstance(node, c_ast.BinaryOp) and node.op in ("&&", "||"):
            left, right = self.test(node.left), self.test(node.right)
            kind = Kind.BOOL if left.kind == right.kind == Kind.BOOL else Kind.INT
            word, level = ("and", Level.AND) if node.op == "&&" else ("or", Level.OR)
            return infix(left, word, right, level, kind)
        if shortcut := library.string_test(self, node, "!="):
            return shortcut
        return truth(self.value(node))

    def for_variable(self, node: Node, variable: Variable) -> Value:
        if variable.type.record and library.allocates_one(self, node):
            return Value(declarations.new_record(self, variable.type.record), Kind.RECORD)
        in_table = variable.key[0] == MEMBER and self.role == "file"
        if in_table and places.token_name(self, node) and not self.find(node.name):  # keywords, with a header's tokens
            self.symbols.usage.wanted.setdefault(variable.key, Kind.TOKEN)
        if wanted := self.symbols.before.wanted.get(variable.key):
            self._want(node, wanted)
        if Kind.TOKEN in (wanted, variable.kind) and self._names_tokens(node):
            self.symbols.usage.stored[variable.key].add(Kind.TOKEN)
            token = self._token(node)  # also for the table of numbers, if the variable holds those
            return token if variable.kind == Kind.TOKEN else self.typed(node, variable.kind)
        return stored(self.value(node), variable, self.symbols)

    # Token types

    def _names_tokens(self, node: Node) -> bool:
        if isinstance(node, c_ast.TernaryOp):
            return self._names_tokens(node.iftrue) or self._names_tokens(node.iffalse)
        return places.token_name(self, node) is not None

    def _token(self, node: Node) -> Value:
        if isinstance(node, c_ast.TernaryOp):
            return self._choice(self.test(node.cond), self._token(node.iftrue), self._token(node.iffalse))
        if isinstance(node, c_ast.Cast) and self.symbols.types.of_or_none(node.to_type) == INT:
            return self._token(node.expr)
        if name := places.token_name(self, node):
            code = self.symbols.types.numbers.get(name, {"EOF": -1, "YYEOF": 0}.get(name))
            if code == 0:
                return Value("0", Kind.TOKEN, constant=0)
            self.symbols.usage.tokens[name] = code
            return Value(quote(name), Kind.TOKEN, constant=code, literal=name)
        self._want(node, Kind.TOKEN)
        return convert(self.value(node), Kind.TOKEN, self.symbols)

    def _want(self, node: Node, kind: Kind) -> None:
        """Tells the next pass that a variable, or the result of a function, is used as this kind."""
        variable = places.outermost(self, node)[0]
        if isinstance(node, c_ast.FuncCall) and (function := self.function(node)):
            variable = function.result
        if variable and not variable.fixed:
            self.symbols.usage.wanted.setdefault(variable.key, kind)

    # Operators

    def _binary(self, node: Node) -> Value:
        if node.op in ("&&", "||"):
            return self.typed(node, Kind.BOOL)
        if node.op == "/" and {getattr(side, "op", "") for side in (node.left, node.right)} == {"sizeof"}:
            return self._length(node.left.expr, node.right.expr)
        if getattr(node.right, "value", "") == "0" and (shortcut := library.string_test(self, node.left, node.op)):
            return shortcut
        is_equality = node.op in ("==", "!=")
        if is_equality and places.token_name(self, node.left) and not places.token_name(self, node.right):
            node = c_ast.BinaryOp(node.op, node.right, node.left)
        left = self.value(node.left)
        right = self._token(node.right) if is_equality and left.kind == Kind.TOKEN else self.value(node.right)
        return operate(left, node.op, right, self.symbols)

    def _length(self, array: Node, element: Node) -> Value:
        variable = places.variable_at(self, array)
        inside = element.expr if isinstance(element, c_ast.UnaryOp) else getattr(element, "name", None)
        is_element = isinstance(element, c_ast.Typename) or getattr(inside, "name", None) == array.name
        if not variable or variable.lost or len(variable.type.sizes) != 1 or not is_element:
            raise Untranslatable("sizeof depends on C's memory")
        return Value(f"len({variable.name})", Kind.INT, natural=True)

    def _unary(self, node: Node) -> Value:
        if node.op == "!":
            return negation(self.test(node.expr))
        if node.op.endswith(("++", "--")):
            return stores.step_value(self, node)
        if node.op == "*":
            return strings.char_at(self, self.typed(node.expr, Kind.STR), number(0))
        if node.op == "&" and (whole := places.outermost(self, node.expr)[0]) and whole.is_struct:
            return replace(self.value(node.expr), is_object=False)
        if node.op == "&" and isinstance(node.expr, c_ast.ArrayRef):
            return strings.advance(self.typed(node.expr.name, Kind.STR), self.typed(node.expr.subscript, Kind.INT))
        if node.op == "sizeof":
            variable = self.find(node.expr.name) if isinstance(node.expr, c_ast.ID) else None
            if variable and variable.type.capacity and not variable.type.sizes:
                return number(variable.type.capacity)
            if getattr(getattr(getattr(node.expr, "type", None), "type", None), "names", None) == ["char"]:
                return number(1)
            raise Untranslatable("sizeof depends on C's memory")
        if node.op not in ("-", "+", "~"):
            raise Untranslatable("it takes an address")
        operand = self.value(node.expr)
        operand = operand if operand.kind == Kind.FLOAT and node.op != "~" else convert(operand, Kind.INT, self.symbols)
        if node.op == "+":
            return operand
        known = None if operand.constant is None else -operand.constant - (node.op == "~")
        result = Value(node.op + operand.atom, operand.kind, Level.SIGN, known)
        if node.op == "-" and operand.level == Level.SIGN and operand.text.startswith("-"):
            result = replace(result, text=operand.text[1:])
        return wrap(result, operand.bits) if operand.bits >= 32 else result

    def _choice(self, test: Value, yes: Value, no: Value) -> Value:
        kinds = {yes.kind, no.kind}
        zero_aside = {value.kind for value in (yes, no) if value.text not in ("0", "None")} or kinds
        kind = Kind.READ if kinds == {Kind.CHAR, Kind.READ} else Kind.FLOAT if Kind.FLOAT in kinds else Kind.INT
        kind = zero_aside.pop() if len(zero_aside) == 1 else kind
        yes, no = convert(yes, kind, self.symbols), convert(no, kind, self.symbols)
        if kind == Kind.RECORD:
            raise Untranslatable("it chooses between structs")
        bits = max(yes.bits, no.bits)
        if bits >= 32:
            yes, no = (value if value.natural else wrap(value, bits) for value in (yes, no))
        text = f"{yes.at(Level.OR)} if {test.at(Level.OR)} else {no.text}"
        return Value(text, kind, Level.CHOICE, natural=yes.natural and no.natural, bits=bits)

    def _cast(self, node: Node) -> Value:
        type = self.symbols.types.of(node.to_type)
        value = self.value(node.expr)
        if type.kind == Kind.INT and not type.bits and value.kind in (Kind.TOKEN, Kind.CONDITION):
            return value
        if value.record and value.record != type.record:
            raise Untranslatable("it changes the type of a pointer")
        return of_type(fit(convert(value, type.kind, self.symbols), type), type)

    # Calls

    def _call(self, node: Node) -> Value:
        name = node.name.name if isinstance(node.name, c_ast.ID) else ""
        given = library.arguments(node)
        if name not in self.survey.roles:
            return stores.reading_value(self, name, given) if name in READERS else library.value_of(self, node)
        function, role = self.function(node), self.survey.roles[name]
        if function is None:
            raise Untranslatable(f"the function {name} is not translated")
        if role == "helper":
            self.need_scan(name)
        if self.role == "file" or (role == "driver" and self.role != "driver"):
            raise Untranslatable(f"{name} cannot be called from here")
        if len(given) != len(function.parameters):
            raise Untranslatable(f"{name} is given the wrong number of arguments")
        values = [
            Value(places.array(self, node, taker), taker.kind) if taker.type.sizes else self.for_variable(node, taker)
            for node, taker in zip(given, function.parameters, strict=True)
        ]
        self.trail.calls.append(name)
        type, result = function.result.type, call(function.name, function.result.kind, *values)
        return replace(of_type(result, type), is_object=type.is_object, record=type.record)
