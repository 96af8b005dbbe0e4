# OpenCL C with clang's extensions. `npm run grammar` turns this file into grammar.generated.ts.
#
# A quoted symbol is a terminal (terminals.ts); one in angle brackets stands for a class of tokens. The grammar is
# unambiguous, given the guards that context.ts attaches to the rules marked "guarded". Lists are left-recursive
# chains, which grow without copying and become arrays once they are whole.

@preprocessor typescript
@lexer lexer
@{%
import { append, items, type Chain } from './build/chain.ts';
import * as declare from './build/declarations.ts';
import * as express from './build/expressions.ts';
import * as state from './build/statements.ts';

// Declaring a lexer makes nearley match quoted symbols whole. The engine supplies the real one.
const lexer = undefined;
const second = (data: unknown[]) => data[1];
const nothing = () => undefined;
const start = ([item]: unknown[]) => append(undefined, item);
const extend = (data: unknown[]) => append(data[0] as Chain<unknown>, data[data.length - 1]);
%}

# The engine starts at `topLevel`, and at `blockItem` when it resumes after an error.

topLevel ->
    declaration {% id %}
  | staticAssertion {% id %}
  | functionHead compound {% ([head, body]) => ({ ...head, body }) %}
  | attributes:? ";" {% nothing %}

# Guarded.
functionHead -> specifiers attributedDeclarator
  {% ([specifiers, declarator]) => ({ kind: 'function', at: declarator.at, specifiers, declarator }) %}

# Declarations

declaration ->
    specifiers ";" {% ([specifiers]) => declare.declaration({ specifiers }) %}
  | initialized ";" {% ([list]) => declare.declaration(list) %}

initialized ->
    declared {% ([head]) => declare.finishDeclarator(head, {}) %}
  | declared "=" initializer {% ([head, , initializer]) => declare.finishDeclarator(head, { initializer }) %}

# Guarded: a name is in scope from here on, its own initialiser included.
declared ->
    specifiers attributedDeclarator {% ([specifiers, declarator]) => ({ specifiers, declarator }) %}
  | initialized "," attributes:? attributedDeclarator
    {% ([list, , before, declarator]) => declare.attributed({ ...list, declarator }, before) %}

staticAssertion -> "_Static_assert" "(" conditional ("," "<string>" {% second %}):? ")" ";"
  {% ([{ at }, , condition, message]) => declare.staticAssertion(at, condition, message) %}

# Keywords combine, but any other type stands alone: after one, a typedef name is the name being declared.
specifiers -> (keywordTypes {% id %} | otherType {% id %}) {% ([parts]) => declare.specifiers(items(parts)) %}

keywordTypes ->
    modifiers:? typeKeyword {% extend %}
  | keywordTypes typeKeyword {% extend %}
  | keywordTypes modifier {% extend %}

otherType ->
    modifiers:? typeSpecifier {% extend %}
  | otherType modifier {% extend %}

typeKeyword -> "<type keyword>" {% ([{ at, word }]) => ({ kind: 'keyword', at, word }) %}

modifiers -> modifier {% start %} | modifiers modifier {% extend %}

modifier ->
    "<modifier>" {% ([{ at, word }]) => ({ kind: 'modifier', at, word }) %}
  | "_Alignas" "(" operand ")" {% ([{ at }, , operand]) => ({ kind: 'alignment', at, operand }) %}
  | attribute {% id %}

typeSpecifier ->
    "<type name>" {% ([{ at, word }]) => ({ kind: 'name', at, name: word }) %}
  | "typeof" "(" expression ")" {% ([{ at }, , operand]) => ({ kind: 'typeof', at, operand }) %}
  | "typeof" "(" typeName ")" {% ([{ at }, , operand]) => ({ kind: 'typeof', at, operand }) %}
  | "_Atomic" "(" typeName ")" {% ([{ at }, , type]) => ({ kind: 'atomic', at, type }) %}
  | "<record>" attributes:? anyName {% ([keyword, before, tag]) => declare.record(keyword, before, tag) %}
  | "<record>" attributes:? anyName:? "{" members "}"
    {% ([keyword, before, tag, , members]) => declare.record(keyword, before, tag, members) %}
  | "enum" attributes:? anyName {% ([{ at }, before, tag]) => declare.enumeration(at, before, tag) %}
  | "enum" attributes:? anyName:? enumBase:? "{" enumerators ",":? "}"
    {% ([{ at }, before, tag, base, , list]) => declare.enumeration(at, before, tag, items(list), base) %}
  | "__auto_type" {% ([{ at }]) => ({ kind: 'inferred', at }) %}

enumBase ->
    ":" keywordTypes {% ([, parts]) => declare.specifiers(items(parts)) %}
  | ":" "<type name>" {% ([, { at, word }]) => declare.specifiers([{ kind: 'name', at, name: word }]) %}

anyName ->
    "<name>" {% ([{ at, word }]) => ({ at, name: word }) %}
  | "<type name>" {% ([{ at, word }]) => ({ at, name: word }) %}

operand -> assignment {% id %} | typeName {% id %}

# The last member may go without its semicolon.
members ->
    endedMembers {% ([list]) => items(list) %}
  | endedMembers member {% ([list, last]) => items(append(list, last)) %}

endedMembers ->
    null {% nothing %}
  | endedMembers member ";" {% ([list, member]) => append(list, member) %}
  | endedMembers staticAssertion {% extend %}
  | endedMembers ";" {% id %}

member -> specifiers fields:? {% ([specifiers, declarators]) => declare.declaration({ specifiers, declarators }) %}

fields ->
    field {% start %}
  | fields "," attributes:? field
    {% ([list, , before, field]) => append(list, declare.attributed(field, before)) %}

field ->
    attributedDeclarator {% ([declarator]) => ({ declarator }) %}
  | attributedDeclarator:? ":" conditional
    {% ([declarator, { at }, bits]) => ({ declarator: declarator ?? declare.declarator({ at }), bits }) %}

enumerators -> enumerator {% start %} | enumerators "," enumerator {% extend %}

# Guarded.
enumerator ->
    anyName attributes:? {% id %}
  | anyName attributes:? "=" conditional {% ([name, , , value]) => ({ ...name, value }) %}

attributes -> attribute {% start %} | attributes attribute {% extend %}

attribute -> "__attribute__" "(" "(" attributeEntries ")" ")"
  {% ([{ at }, , , list]) => declare.attributeGroup(at, items(list)) %}

attributeEntries -> attributeEntry:? {% start %} | attributeEntries "," attributeEntry:? {% extend %}

attributeEntry ->
    attributeName {% ([name]) => declare.attribute(name, []) %}
  | attributeName "(" operands:? ")" {% ([name, , list]) => declare.attribute(name, items(list)) %}

attributeName -> anyName {% id %} | "<modifier>" {% ([{ at, word }]) => ({ at, name: word }) %}

operands -> operand {% start %} | operands "," operand {% extend %}

# Declarators. Their derivations are gathered from the name outwards.

attributedDeclarator -> declarator attributes:? {% ([shape, after]) => declare.declarator(shape, after) %}

declarator ->
    directDeclarator {% id %}
  | pointer declarator {% ([pointer, shape]) => declare.derive(shape, pointer) %}

directDeclarator ->
    anyName {% id %}
  | groupOpening declarator ")" {% second %}
  | directDeclarator suffix {% ([shape, suffix]) => declare.derive(shape, suffix) %}

abstractDeclarator ->
    directAbstract {% id %}
  | pointer abstractDeclarator:? {% ([pointer, shape]) => declare.derive(shape, pointer) %}

directAbstract ->
    groupOpening abstractDeclarator ")" {% second %}
  | directAbstract:? suffix {% ([shape, suffix]) => declare.derive(shape, suffix) %}

# Guarded: in `int (T)`, the parenthesis opens a list of parameters.
groupOpening -> "(" attributes:? {% id %}

pointer ->
    "*" modifiers:? {% ([{ at }, list]) => ({ kind: 'pointer', at, modifiers: declare.modifiers(items(list)) }) %}
  | "^" modifiers:? {% ([{ at }, list]) => ({ kind: 'block', at, modifiers: declare.modifiers(items(list)) }) %}

suffix ->
    "[" modifiers:? assignment:? "]" {% ([{ at }, list, length]) => declare.array(at, items(list), length) %}
  | parameterList {% id %}

parameterList ->
    "(" parameters:? ")" {% ([{ at }, list]) => ({ kind: 'function', at, parameters: items(list), variadic: false }) %}
  | "(" parameters "," "..." ")"
    {% ([{ at }, list]) => ({ kind: 'function', at, parameters: items(list), variadic: true }) %}

parameters -> parameter {% start %} | parameters "," parameter {% extend %}

parameter ->
    specifiers attributedDeclarator {% ([specifiers, declarator]) => declare.parameter(specifiers, declarator) %}
  | typeName {% ([{ specifiers, declarator }]) => declare.parameter(specifiers, declarator) %}
  | specifiers directAbstract attributes
    {% ([specifiers, shape, after]) => declare.parameter(specifiers, declare.declarator(shape, after)) %}

typeName -> specifiers abstractDeclarator:? {% ([specifiers, shape]) => declare.typeName(specifiers, shape) %}

initializer -> assignment {% id %} | initializerList {% id %}

initializerList ->
    "{" "}" {% ([{ at }]) => ({ kind: 'list', at, items: [] }) %}
  | "{" initializerItems ",":? "}" {% ([{ at }, list]) => ({ kind: 'list', at, items: items(list) }) %}

initializerItems -> initializerItem {% start %} | initializerItems "," initializerItem {% extend %}

initializerItem ->
    initializer {% ([value]) => ({ designators: [], value }) %}
  | designators "=" initializer {% ([list, , value]) => ({ designators: items(list), value }) %}
  | "[" conditional "]" initializer
    {% ([{ at }, index, , value]) => ({ designators: [{ kind: 'index', at, index }], value }) %}
  | "<name>" ":" initializer
    {% ([{ at, word }, , value]) => ({ designators: [{ kind: 'field', at, name: word }], value }) %}

designators -> designator {% start %} | designators designator {% extend %}

designator ->
    "." anyName {% ([, name]) => ({ kind: 'field', ...name }) %}
  | "[" conditional "]" {% ([{ at }, index]) => ({ kind: 'index', at, index }) %}
  | "[" conditional "..." conditional "]" {% ([{ at }, index, , last]) => ({ kind: 'index', at, index, last }) %}

# Statements

# Guarded.
compound ->
    blockOpening blockItems "}" {% ([{ at }, list, end]) => state.compound(at, list, end.at) %}
  | blockOpening blockItems labels "}"
    {% ([{ at }, list, labels, end]) => state.compound(at, append(list, state.labeled(labels)), end.at) %}

# Guarded.
blockOpening -> "{" {% id %}

blockItems -> null {% nothing %} | blockItems blockItem {% extend %}

blockItem ->
    statement {% id %}
  | declaration {% id %}
  | staticAssertion {% id %}
  | labels declaration {% ([labels, declaration]) => [state.labeled(labels), declaration] %}

statement -> ifStatement {% id %} | otherStatement {% id %}

ifStatement ->
    openIf {% id %}
  | branches "else" otherStatement {% ([list, , otherwise]) => state.conditional(list, otherwise) %}

# Guarded: an `else` belongs to the nearest `if`.
openIf -> branches {% ([list]) => state.conditional(list) %}

branches -> branch {% start %} | branches "else" branch {% extend %}

branch -> "if" "(" expression ")" statement {% ([{ at }, , condition, , body]) => ({ at, condition, body }) %}

otherStatement ->
    simpleStatement {% id %}
  | labels (simpleStatement {% id %} | ifStatement {% id %}) {% ([labels, body]) => state.labeled(labels, body) %}

labels -> label {% start %} | labels label {% extend %}

label ->
    anyName ":" {% ([name]) => ({ kind: 'named', ...name }) %}
  | "case" conditional ":" {% ([{ at }, value]) => ({ kind: 'case', at, value }) %}
  | "case" conditional "..." conditional ":" {% ([{ at }, value, , last]) => ({ kind: 'case', at, value, last }) %}
  | "default" ":" {% ([{ at }]) => ({ kind: 'default', at }) %}

simpleStatement ->
    compound {% id %}
  | attributes:? ";" {% ([, { at }]) => ({ kind: 'empty', at }) %}
  | attributes:? expression ";" {% ([, expression]) => ({ kind: 'expression', at: expression.at, expression }) %}
  | "switch" "(" expression ")" statement {% ([{ at }, , value, , body]) => ({ kind: 'switch', at, value, body }) %}
  | attributes:? loop {% ([attributes, loop]) => state.hinted(loop, attributes) %}
  | "goto" anyName ";" {% ([{ at }, { name }]) => ({ kind: 'goto', at, label: name }) %}
  | "break" ";" {% ([{ at }]) => ({ kind: 'break', at }) %}
  | "continue" ";" {% ([{ at }]) => ({ kind: 'continue', at }) %}
  | "return" optionalExpression ";" {% ([{ at }, value]) => ({ kind: 'return', at, value }) %}
  | "asm" modifiers:? "(" "<string>" assemblyLists ")" ";"
    {% ([{ at }, , , { value }, lists]) => ({ kind: 'assembly', at, bytes: value.bytes, lists: items(lists) }) %}

assemblyLists ->
    null {% nothing %}
  | assemblyLists ":" assemblyOperands:? {% ([lists, , list]) => append(lists, items(list)) %}

assemblyOperands -> assemblyOperand {% start %} | assemblyOperands "," assemblyOperand {% extend %}

assemblyOperand -> ("[" anyName "]"):? "<string>" ("(" expression ")" {% second %}):?
  {% ([, { value: { at, bytes } }, value]) => ({ at, bytes, value }) %}

loop ->
    "while" "(" expression ")" statement
    {% ([{ at }, , condition, , body]) => ({ kind: 'while', at, condition, body }) %}
  | "do" statement "while" "(" expression ")" ";"
    {% ([{ at }, body, , , condition]) => ({ kind: 'do', at, condition, body }) %}
  | forLoop {% id %}

# Guarded, as is `forOpening`.
forLoop -> forOpening forInitial optionalExpression ";" optionalExpression ")" statement
  {% ([{ at }, initial, condition, , step, , body]) => ({ kind: 'for', at, initial, condition, step, body }) %}

forOpening -> "for" "(" {% id %}

forInitial -> declaration {% id %} | optionalExpression ";" {% id %}

# Expressions

optionalExpression -> null {% nothing %} | expression {% id %}

expression ->
    assignment {% id %}
  | expression "," assignment {% ([left, comma, right]) => express.binary(comma, left, right) %}

# Operands and the operators between them are read as a flat list, and precedence is applied to the whole of it.
assignment -> terms {% ([terms]) => express.applyPrecedence(terms) %}

terms -> cast {% id %} | terms infix cast {% ([before, infix, last]) => new express.Terms(before, infix, last) %}

infix -> conditionalInfix {% id %} | "=" {% id %} | "<compound assignment>" {% id %}

conditional -> conditionalTerms {% ([terms]) => express.applyPrecedence(terms) %}

conditionalTerms ->
    cast {% id %}
  | conditionalTerms conditionalInfix cast {% ([before, infix, last]) => new express.Terms(before, infix, last) %}

conditionalInfix ->
    binaryOperator {% id %}
  | "?" optionalExpression ":" {% ([{ at, word }, whenTrue]) => ({ at, word, whenTrue }) %}

binaryOperator ->
  "<binary operator>" {% id %} | "*" {% id %} | "+" {% id %} | "-" {% id %} | "&" {% id %} | "^" {% id %}

cast ->
    unary {% id %}
  | castType cast {% ([{ at, type }, operand]) => ({ kind: 'cast', at, type, operand }) %}

parenthesizedType -> "(" typeName ")" {% ([{ at }, type]) => ({ at, type }) %}

# Guarded: exactly one of the two is taken.
castType -> parenthesizedType {% id %}
vectorType -> parenthesizedType {% id %}

unary ->
    postfix {% id %}
  | unaryOperator cast {% ([{ at, word }, operand]) => ({ kind: 'unary', at, operator: word, operand }) %}
  | "<measure>" unary {% ([{ at, word }, operand]) => ({ kind: 'measure', at, operator: word, operand }) %}
  | "<measure>" parenthesizedType
    {% ([{ at, word }, { type }]) => ({ kind: 'measure', at, operator: word, operand: type }) %}

unaryOperator ->
  "<unary operator>" {% id %} | "<step>" {% id %} | "*" {% id %} | "+" {% id %} | "-" {% id %} | "&" {% id %}

postfix ->
    primary {% id %}
  | postfix selector {% ([operand, apply]) => apply(operand) %}

selector ->
    "[" expression "]" {% ([{ at }, index]) => express.index(at, index) %}
  | "(" arguments:? ")" {% ([, list]) => express.call(items(list)) %}
  | "." anyName {% ([, name]) => express.member(name, false) %}
  | "->" anyName {% ([, name]) => express.member(name, true) %}
  | "<step>" {% ([{ at, word }]) => express.step(at, word) %}

arguments -> assignment {% start %} | arguments "," assignment {% extend %}

primary ->
    "<name>" {% ([{ at, word }]) => ({ kind: 'identifier', at, name: word }) %}
  | "<constant>" {% ([{ value }]) => value %}
  | "<string>" {% ([{ value }]) => value %}
  | "(" expression ")" {% ([, inner]) => (inner.kind === 'assign' ? { ...inner, isInParentheses: true } : inner) %}
  | "(" compound ")" {% ([{ at }, body]) => ({ kind: 'statements', at, body }) %}
  | vectorType "(" arguments ")" {% ([{ at, type }, , list]) => express.vector(at, type, items(list)) %}
  | parenthesizedType initializerList
    {% ([{ at, type }, initializer]) => ({ kind: 'compound-literal', at, type, initializer }) %}
  | blockHead compound {% ([head, body]) => ({ ...head, body }) %}
  | "<conversion>" "(" assignment "," typeName ")"
    {% ([{ at, word }, , operand, , type]) => ({ kind: word, at, type, operand }) %}
  | "<bit cast>" "(" typeName "," assignment ")"
    {% ([{ at, word }, , type, , operand]) => ({ kind: word, at, type, operand }) %}
  | "__builtin_offsetof" "(" typeName "," anyName designators:? ")"
    {% ([{ at }, , type, , name, list]) => express.offsetOf(at, type, name, items(list)) %}
  | "__builtin_types_compatible_p" "(" typeName "," typeName ")"
    {% ([{ at }, , left, , right]) => ({ kind: 'types-compatible', at, left, right }) %}
  | "_Generic" "(" assignment "," associations ")"
    {% ([{ at }, , control, , list]) => ({ kind: 'generic', at, control, associations: items(list) }) %}

associations -> association {% start %} | associations "," association {% extend %}

association ->
    typeName ":" assignment {% ([type, , value]) => ({ type, value }) %}
  | "default" ":" assignment {% ([, , value]) => ({ value }) %}

# Guarded.
blockHead ->
    "^" parameterList:? {% ([{ at }, list]) => ({ kind: 'block', at, parameters: list?.parameters ?? [] }) %}
  | "^" typeName {% ([{ at }, type]) => express.typedBlockHead(at, type) %}
