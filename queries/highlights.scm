; The names whose colour depends on where they stand. Keywords, literals, comments and staging forms are told by the lexer.
; The query runs on masked text, so a pattern may test the shape of the tree, but never a spelling.

(type_constructor) @type
(type_variable) @type
(class_type_name) @type

(module_name) @module
(module_type_name) @module

(constructor_name) @constructor
(tag) @constructor

(label_name) @label

(let_binding pattern: (value_name) @definition)
(value_specification (value_name) @definition)
(external (value_name) @definition)
