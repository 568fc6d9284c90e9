(** Building, inspecting and running code. *)

(** Code that may name the variables around its splice. It is in scope as [Expr] too. *)
module Expr : sig
  type 'a t = 'a expr

  (** {1 From values to code} *)

  val of_unit : unit -> unit expr
  val of_bool : bool -> bool expr
  val of_char : char -> char expr
  val of_int : int -> int expr
  val of_int32 : int32 -> int32 expr
  val of_int64 : int64 -> int64 expr
  val of_nativeint : nativeint -> nativeint expr
  val of_float : float -> float expr
  val of_string : string -> string expr

  (** The code makes a new copy each time it runs. *)
  val of_bytes : bytes -> bytes expr

  val of_option : ('a -> 'b expr) -> 'a option -> 'b option expr
  val of_list : ('a -> 'b expr) -> 'a list -> 'b list expr
  val of_array : ('a -> 'b expr) -> 'a array -> 'b array expr
  val of_pair : ('a -> 'c expr) -> ('b -> 'd expr) -> 'a * 'b -> ('c * 'd) expr

  (** {1 Looking at code} *)

  (** The value of a literal; [None] for any other code. *)
  val to_int : int expr -> int option

  val to_bool : bool expr -> bool option
  val to_char : char expr -> char option
  val to_float : float expr -> float option
  val to_literal : string expr -> string option

  (** One line of source. *)
  val print : 'a expr -> string

  (** The same code, up to the names of binders. *)
  val equal : 'a expr -> 'a expr -> bool

  (** {1 Forms that a quote cannot write} *)

  (** [genlet e] binds [e] as far out in the top-level splice as its variables allow, and gives the variable. *)
  val genlet : 'a expr -> 'a expr

  (** [letrec define body] makes one mutually recursive function for each distinct key that is asked for.
      [define get key] is the function for [key]; [get] gives the name of any of them. Keys are compared with
      [compare]. *)
  val letrec :
    (('k -> ('a -> 'b) expr) -> 'k -> ('a -> 'b) expr) -> (('k -> ('a -> 'b) expr) -> 'c expr) -> 'c expr

  (** [switch subject arms default] makes one [match]. The first arm that lists a value has it. *)
  val switch : int expr -> (int list * 'a expr) list -> 'a expr -> 'a expr

  val switch_char : char expr -> (char list * 'a expr) list -> 'a expr -> 'a expr
  val switch_string : string expr -> (string list * 'a expr) list -> 'a expr -> 'a expr

  (** {1 The file being expanded} *)

  (** Where the top-level splice starts. *)
  val here : unit -> Lexing.position

  (** Stops with an error where [at] was written, or at the top-level splice. It cannot be caught. *)
  val error : ?at:'b expr -> string -> 'a

  val warning : ?at:'b expr -> string -> unit

  (** The path is relative to the file being expanded. Raises [Sys_error]. *)
  val read_file : string -> string
end

(** Closed code, written [[%box e]]. It can be run. *)
module Box : sig
  type 'a t = 'a box

  val run : 'a t -> 'a
  val to_expr : 'a t -> 'a expr

  (** Keeps a box for the stage after the next: [$($(of_box b))] splices [b] into a box within a box. *)
  val of_box : 'a t -> 'a t t

  val of_unit : unit -> unit t
  val of_bool : bool -> bool t
  val of_char : char -> char t
  val of_int : int -> int t
  val of_int32 : int32 -> int32 t
  val of_int64 : int64 -> int64 t
  val of_nativeint : nativeint -> nativeint t
  val of_float : float -> float t
  val of_string : string -> string t
  val of_bytes : bytes -> bytes t
  val of_option : ('a -> 'b t) -> 'a option -> 'b option t
  val of_list : ('a -> 'b t) -> 'a list -> 'b list t
  val of_array : ('a -> 'b t) -> 'a array -> 'b array t
  val of_pair : ('a -> 'c t) -> ('b -> 'd t) -> 'a * 'b -> ('c * 'd) t
end

(** The structure of a type, as the type checker resolved it. [[%shape: t]] is the shape of [t].

    A deriver is a macro of a type ['a Shape.t -> (...) expr]. [[@@derive d]] applies it to a type's shape. *)
module Shape : sig
  type 'a t
  type 'a shape := 'a t

  (** A field of a record, a component of a tuple, or an argument of a constructor, that holds an ['a]. *)
  module Field : sig
    type 'a t
    type any = Any : 'a t -> any

    (** The label, in a record or an inline record. *)
    val name : 'a t -> string option

    (** The position, from 0. *)
    val index : 'a t -> int

    val shape : 'a t -> 'a shape

    (** [has "skip" field] tells whether the field is marked [[@skip]]. The only argument of a constructor has the
        attributes of the constructor. *)
    val has : string -> 'a t -> bool

    (** The string in [[@name "text"]]. Anything else in that attribute is an error. *)
    val text : string -> 'a t -> string option

    (** The expression in [[@name e]]. It is an error if [e] does not have the field's type. *)
    val value : string -> 'a t -> 'a expr option
  end

  (** One form that an ['a] can have: a constructor, a tag, or the only form of a tuple or record. *)
  module Case : sig
    type 'a t

    (** A tag's name has no backquote. That of a tuple or record is empty. *)
    val name : 'a t -> string

    (** The position, from 0. Constructors come as they are declared, and tags in the order of their names. *)
    val index : 'a t -> int

    (** Whether it belongs to a polymorphic variant. *)
    val is_tag : 'a t -> bool

    (** A tag whose argument is written as a tuple has a field for each component. *)
    val fields : 'a t -> Field.any list

    (** The attributes of a constructor, as in {!Field}. A tag has none. *)
    val has : string -> 'a t -> bool

    val text : string -> 'a t -> string option

    type maker = { make : 'b. 'b Field.t -> 'b expr }

    (** The value that has this form and these fields. It is an error if the type is private. *)
    val build : 'a t -> maker -> 'a expr

    type 'r binder = { bind : 'b. 'b Field.t -> ('b expr -> 'r expr) -> 'r expr }

    (** Like {!build}, for fields that must be computed in order or that may fail. [bind] is called on each field
        from the first, and wraps the rest of the work. *)
    val build_with : 'a t -> 'r binder -> ('a expr -> 'r expr) -> 'r expr
  end

  (** All the forms of a tuple, a record or a variant. *)
  type 'a data

  type _ view =
    | Unit : unit view
    | Bool : bool view
    | Char : char view
    | Int : int view
    | Int32 : int32 view
    | Int64 : int64 view
    | Nativeint : nativeint view
    | Float : float view
    | String : string view
    | Bytes : bytes view
    | Option : 'a t -> 'a option view
    | List : 'a t -> 'a list view
    | Array : 'a t -> 'a array view
    | Lazy : 'a t -> 'a lazy_t view
    | Ref : 'a t -> 'a ref view
    | Tuple : 'a data -> 'a view
    | Record : 'a data -> 'a view
    | Variant : 'a data -> 'a view

  (** Looks through abbreviations. An abstract type, a function, an object, a GADT, an open or extensible variant
      and a type variable have no view: each is an error where it is written. *)
  val view : 'a t -> 'a view

  (** Whether two shapes are of one type, so that a deriver can treat that type specially. *)
  val same : 'a t -> 'b t -> ('a, 'b) Type.eq option

  (** {1 Writing a deriver} *)

  (** [[%deriver d]] describes the deriver [d], which derives an ['f] from the type ['a]. *)
  type ('a, 'f) deriver

  (** [derive [%deriver d] shape by_view] is the body of [d]. It gives the first of:
      - the expression in a field's attribute [[@d e]];
      - for a type parameter, the function that was passed for it;
      - for a type [M.foo], its own function [M.d_foo] ([M.d] for [M.t]), if that has the right type;
      - the result of [by_view]. For a named type it is bound once to a local function, so that [d] may call itself on
        the parts of a recursive type. *)
  val derive : ('a, 'f) deriver -> 'a t -> ('a view -> 'f expr) -> 'f expr

  (** {1 Taking values apart} *)

  val cases : 'a data -> 'a Case.t list

  type part = Part : 'b Field.t * 'b expr -> part

  (** One [match] with an arm for each case. The code of each part is a variable. *)
  val split : 'a data -> 'a expr -> ('a Case.t -> part list -> 'r expr) -> 'r expr

  type pair = Pair : 'b Field.t * 'b expr * 'b expr -> pair

  (** One [match] on two values, with an arm for each case that both have, and [different] for the rest. *)
  val split_both :
    'a data -> 'a expr -> 'a expr -> different:'r expr -> ('a Case.t -> pair list -> 'r expr) -> 'r expr

  (** The {!Case.index} of a value. *)
  val index : 'a data -> 'a expr -> int expr

  (** {1 Messages} *)

  (** The type as a program would write it. *)
  val print : 'a t -> string

  (** Stops with an error at the place where this part of the type is written. *)
  val error : 'a t -> string -> 'b
end

(** The derivers that [[@@derive]] knows by default. A field overrides one with its name: [[@equal fun a b -> ...]]. *)
module Derive : sig
  (** One line of OCaml syntax. *)
  val show : 'a Shape.t -> ('a -> string) expr

  (** Floats are compared with [( = )]. *)
  val equal : 'a Shape.t -> ('a -> 'a -> bool) expr

  (** Orders constructors as they are declared, tags by name, lists like words, and arrays by length first. *)
  val compare : 'a Shape.t -> ('a -> 'a -> int) expr

  (** Not negative, and the same for values that are {!equal}. It reads all of a value. *)
  val hash : 'a Shape.t -> ('a -> int) expr
end
