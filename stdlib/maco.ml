[@@@maco]

external finite : float -> float expr = "maco_of_float"
external array : 'a expr list -> 'a array expr = "maco_array"
external literal : 'a expr -> 'a option = "maco_literal"
external variable : string -> 'a expr = "maco_variable"
external let_recursive : ('a expr * 'a expr) list -> 'b expr -> 'b expr = "maco_let_recursive"
external report_error : 'b expr option -> string -> 'a = "maco_error"
external report_warning : 'b expr option -> string -> unit = "maco_warning"

module Expr = struct
  type 'a t = 'a expr

  let of_unit () = << () >>
  let of_bool value = if value then << true >> else << false >>

  external of_char : char -> char expr = "maco_of_char"
  external of_int : int -> int expr = "maco_of_int"
  external of_int32 : int32 -> int32 expr = "maco_of_int32"
  external of_int64 : int64 -> int64 expr = "maco_of_int64"
  external of_nativeint : nativeint -> nativeint expr = "maco_of_nativeint"
  external of_string : string -> string expr = "maco_of_string"

  let of_float (value : float) =
    if value -. value = 0. then finite value
    else if value > 0. then << infinity >>
    else if value < 0. then << neg_infinity >>
    else if Int64.bits_of_float value = Int64.bits_of_float nan then << nan >>
    else << Int64.float_of_bits $(of_int64 (Int64.bits_of_float value)) >>

  let of_bytes value = << Bytes.of_string $(of_string (Bytes.to_string value)) >>
  let of_option lift = function None -> << None >> | Some value -> << Some $(lift value) >>

  let rec of_list lift = function
    | [] -> << [] >>
    | first :: rest -> << $(lift first) :: $(of_list lift rest) >>

  let of_array lift values = array (Array.to_list (Array.map lift values))
  let of_pair lift_first lift_second (first, second) = << $(lift_first first), $(lift_second second) >>
  let to_int : int expr -> int option = literal
  let to_bool : bool expr -> bool option = literal
  let to_char : char expr -> char option = literal
  let to_float : float expr -> float option = literal
  let to_literal : string expr -> string option = literal

  external print : 'a expr -> string = "maco_print"
  external equal : 'a expr -> 'a expr -> bool = "maco_equal"
  external genlet : 'a expr -> 'a expr = "maco_genlet"

  let letrec define body =
    let names = Hashtbl.create 16 and waiting = Queue.create () in
    let get key =
      match Hashtbl.find_opt names key with
      | Some name -> name
      | None ->
        let name = variable "f" in
        Hashtbl.add names key name;
        Queue.add (key, name) waiting;
        name
    in
    let result = body get in
    let rec define_all defined =
      match Queue.take_opt waiting with
      | None -> List.rev defined
      | Some (key, name) -> define_all ((name, define get key) :: defined)
    in
    let_recursive (define_all []) result

  external switch : int expr -> (int list * 'a expr) list -> 'a expr -> 'a expr = "maco_switch_int"
  external switch_char : char expr -> (char list * 'a expr) list -> 'a expr -> 'a expr = "maco_switch_char"
  external switch_string : string expr -> (string list * 'a expr) list -> 'a expr -> 'a expr = "maco_switch_string"
  external here : unit -> Lexing.position = "maco_here"

  let error ?at message = report_error at message
  let warning ?at message = report_warning at message

  external read_file : string -> string = "maco_read_file"
end

module Box = struct
  type 'a t = 'a box

  external run : 'a t -> 'a = "maco_run"
  external to_expr : 'a t -> 'a expr = "%identity"
  external closed : 'a expr -> 'a t = "%identity"
  external of_box : 'a t -> 'a t t = "maco_box"

  let of_unit value = closed (Expr.of_unit value)
  let of_bool value = closed (Expr.of_bool value)
  let of_char value = closed (Expr.of_char value)
  let of_int value = closed (Expr.of_int value)
  let of_int32 value = closed (Expr.of_int32 value)
  let of_int64 value = closed (Expr.of_int64 value)
  let of_nativeint value = closed (Expr.of_nativeint value)
  let of_float value = closed (Expr.of_float value)
  let of_string value = closed (Expr.of_string value)
  let of_bytes value = closed (Expr.of_bytes value)
  let opened lift value = to_expr (lift value)
  let of_option lift value = closed (Expr.of_option (opened lift) value)
  let of_list lift values = closed (Expr.of_list (opened lift) values)
  let of_array lift values = closed (Expr.of_array (opened lift) values)
  let of_pair first second pair = closed (Expr.of_pair (opened first) (opened second) pair)
end

(* The evaluator builds values of the types [Field.t], [Case.t], [view] and [plan]: their layout is fixed. *)
module Shape = struct
  type 'a t
  type 'a shape = 'a t

  external flag_attribute : 'a t -> string -> bool = "maco_shape_flag"
  external text_attribute : 'a t -> string -> string option = "maco_shape_text"
  external value_attribute : 'a t -> string -> 'a expr option = "maco_shape_value"
  external print : 'a t -> string = "maco_shape_print"
  external error : 'a t -> string -> 'b = "maco_shape_error"

  type code

  external untyped : 'a expr -> code = "%identity"

  module Field = struct
    type 'a t = { name : string option; index : int; shape : 'a shape }
    type any = Any : 'a t -> any

    let name field = field.name
    let index field = field.index
    let shape field = field.shape
    let has name field = flag_attribute field.shape name
    let text name field = text_attribute field.shape name
    let value name field = value_attribute field.shape name
  end

  module Case = struct
    type 'a form

    type 'a t = {
      name : string;
      index : int;
      is_tag : bool;
      fields : Field.any list;
      shape : 'a shape;
      form : 'a form;
    }

    type maker = { make : 'b. 'b Field.t -> 'b expr }
    type 'r binder = { bind : 'b. 'b Field.t -> ('b expr -> 'r expr) -> 'r expr }

    external construct : 'a form -> code list -> 'a expr = "maco_shape_build"

    let name case = case.name
    let index case = case.index
    let is_tag case = case.is_tag
    let fields case = case.fields
    let has name case = flag_attribute case.shape name
    let text name case = text_attribute case.shape name
    let build case { make } = construct case.form (List.map (fun (Field.Any field) -> untyped (make field)) case.fields)

    let build_with case { bind } finish =
      let rec from made = function
        | [] -> finish (construct case.form (List.rev made))
        | Field.Any field :: rest -> bind field (fun value -> from (untyped value :: made) rest)
      in
      from [] case.fields
  end

  type 'a data = 'a Case.t list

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

  external view : 'a t -> 'a view = "maco_shape_view"
  external same : 'a t -> 'b t -> ('a, 'b) Type.eq option = "maco_shape_same"

  (* The checker has seen that the macro is polymorphic, so it may be called on a shape of any type. *)
  type ('a, 'f) deriver = code * ('a t -> 'f expr)

  type ('a, 'f) plan =
    | Outermost of 'a t
    | Follow of 'a t
    | Call of 'f expr * 'a t list
    | Define of 'a t

  external plan : 'a t -> code -> ('a, 'f) plan = "maco_shape_plan"
  external define : 'a t -> code -> 'f expr -> unit = "maco_shape_define"
  external finish : 'a t -> code -> 'f expr -> 'f expr = "maco_shape_finish"
  external apply : 'f expr -> 'f expr list -> 'f expr = "maco_shape_apply"

  let derive (token, self) shape by_view =
    let rec from shape =
      match plan shape token with
      | Outermost shape -> finish shape token (from shape)
      | Follow shape -> by_view (view shape)
      | Call (callee, []) -> callee
      | Call (callee, arguments) -> apply callee (List.map self arguments)
      | Define definition ->
        define definition token (self definition);
        from shape
    in
    from shape

  type part = Part : 'b Field.t * 'b expr -> part
  type pair = Pair : 'b Field.t * 'b expr * 'b expr -> pair

  external match_cases : 'a expr list -> ('a Case.form * code list list * 'r expr) list -> 'r expr option -> 'r expr
    = "maco_shape_match"

  let cases data = data

  let holder (field : 'a Field.t) suffix : 'a expr =
    variable (match field.name with Some name -> name ^ suffix | None -> "x" ^ string_of_int field.index ^ suffix)

  let split data subject body =
    let arm (case : _ Case.t) =
      let parts = List.map (fun (Field.Any field) -> Part (field, holder field "")) case.fields in
      (case.form, [ List.map (fun (Part (_, part)) -> untyped part) parts ], body case parts)
    in
    match_cases [ subject ] (List.map arm data) None

  let split_both data first second ~different body =
    let arm (case : _ Case.t) =
      let pairs = List.map (fun (Field.Any field) -> Pair (field, holder field "", holder field "'")) case.fields in
      let firsts = List.map (fun (Pair (_, part, _)) -> untyped part) pairs
      and seconds = List.map (fun (Pair (_, _, part)) -> untyped part) pairs in
      (case.form, [ firsts; seconds ], body case pairs)
    in
    match_cases [ first; second ] (List.map arm data) (match data with [] | [ _ ] -> None | _ -> Some different)

  let index data subject =
    match_cases [ subject ] (List.map (fun (case : _ Case.t) -> (case.form, [ [] ], Expr.of_int case.index)) data) None
end

module Derive = struct
  module Field = Shape.Field
  module Case = Shape.Case

  (* Joins from the right. *)
  let rec chain join last = function [] -> last | [ only ] -> only | first :: rest -> join first (chain join last rest)

  type piece = Text of string | Code of string expr

  let concatenate pieces =
    let rec codes = function
      | [] -> []
      | Text first :: Text second :: rest -> codes (Text (first ^ second) :: rest)
      | Text text :: rest -> Expr.of_string text :: codes rest
      | Code code :: rest -> code :: codes rest
    in
    match codes pieces with
    | [ only ] -> only
    | [ first; second ] -> << $first ^ $second >>
    | all -> << String.concat "" $(Expr.of_list (fun code -> code) all) >>

  let enclose opening separator closing groups =
    (Text opening :: chain (fun first rest -> first @ (Text separator :: rest)) [] groups) @ [ Text closing ]

  (* A type's own function does not tell how tightly its text binds, so the text itself must. *)
  let parenthesizer () =
    Expr.genlet
      << fun text ->
           match if text = "" then '(' else text.[0] with
           | '(' | '[' | '{' | '"' | '\'' -> text
           | first -> if first = '-' || String.contains text ' ' then "(" ^ text ^ ")" else text >>

  let is_enclosed : type a. a Shape.view -> bool = function
    | Unit | Bool | Char | String | List _ | Array _ | Tuple _ | Record _ -> true
    | _ -> false

  let rec show : type a. a Shape.t -> (a -> string) expr = fun shape -> Shape.derive [%deriver show] shape show_view

  (* The text of a value that follows a constructor. *)
  and argument : type a. (string -> string) expr Lazy.t -> a Shape.t -> a expr -> string expr =
   fun parenthesize shape value ->
    let enclosed = ref false in
    let noting view = enclosed := is_enclosed view; show_view view in
    let text = << $(Shape.derive [%deriver show] shape noting) $value >> in
    if !enclosed then text else << $(Lazy.force parenthesize) $text >>

  and content parts =
    let piece (Shape.Part (field, value)) =
      let text = Code << $(show (Field.shape field)) $value >> in
      match Field.name field with Some name -> [ Text (name ^ " = "); text ] | None -> [ text ]
    in
    match parts with
    | Shape.Part (first, _) :: _ when Field.name first <> None -> enclose "{ " "; " " }" (List.map piece parts)
    | _ -> enclose "(" ", " ")" (List.map piece parts)

  and show_view : type a. a Shape.view -> (a -> string) expr =
   fun view ->
    let parenthesize = lazy (parenthesizer ()) in
    let constructor case parts =
      let name = Text ((if Case.is_tag case then "`" else "") ^ Case.name case) in
      match parts with
      | _ when Case.name case = "::" -> Text "(::) " :: content parts
      | [] -> [ name ]
      | [ Shape.Part (field, value) ] when Field.name field = None ->
        [ name; Text " "; Code (argument parenthesize (Field.shape field) value) ]
      | _ -> name :: Text " " :: content parts
    in
    let by_case data pieces = << fun x -> $(Shape.split data << x >> (fun case parts -> concatenate (pieces case parts))) >> in
    match view with
    | Unit -> << fun () -> "()" >>
    | Bool -> << Bool.to_string >>
    | Char -> << Printf.sprintf "%C" >>
    | Int -> << Int.to_string >>
    | Int32 -> << fun x -> Int32.to_string x ^ "l" >>
    | Int64 -> << fun x -> Int64.to_string x ^ "L" >>
    | Nativeint -> << fun x -> Nativeint.to_string x ^ "n" >>
    | Float -> << Printf.sprintf "%F" >>
    | String -> << Printf.sprintf "%S" >>
    | Bytes -> << fun x -> Printf.sprintf "Bytes.of_string %S" (Bytes.to_string x) >>
    | Option item -> << function None -> "None" | Some x -> "Some " ^ $(argument parenthesize item << x >>) >>
    | List item -> << fun x -> "[" ^ String.concat "; " (List.rev (List.rev_map $(show item) x)) ^ "]" >>
    | Array item -> << fun x -> "[|" ^ String.concat "; " (Array.to_list (Array.map $(show item) x)) ^ "|]" >>
    | Lazy item -> << fun (lazy x) -> "lazy " ^ $(argument parenthesize item << x >>) >>
    | Ref item -> << fun x -> "ref " ^ $(argument parenthesize item << !x >>) >>
    | Tuple data | Record data -> by_case data (fun _ -> content)
    | Variant data -> by_case data constructor

  let rec equal : type a. a Shape.t -> (a -> a -> bool) expr =
   fun shape ->
    Shape.derive [%deriver equal] shape (function
      | Unit -> << Unit.equal >>
      | Bool -> << Bool.equal >>
      | Char -> << fun (x : char) y -> x = y >>
      | Int -> << Int.equal >>
      | Int32 -> << fun (x : int32) y -> x = y >>
      | Int64 -> << fun (x : int64) y -> x = y >>
      | Nativeint -> << fun (x : nativeint) y -> x = y >>
      | Float -> << fun (x : float) y -> x = y >>
      | String -> << String.equal >>
      | Bytes -> << Bytes.equal >>
      | Option item -> << Option.equal $(equal item) >>
      | List item -> << List.equal $(equal item) >>
      | Array item -> << fun x y -> Array.length x = Array.length y && Array.for_all2 $(equal item) x y >>
      | Lazy item -> << fun (lazy x) (lazy y) -> $(equal item) x y >>
      | Ref item -> << fun x y -> $(equal item) !x !y >>
      | Tuple data | Record data | Variant data ->
        let same (Shape.Pair (field, x, y)) = << $(equal (Field.shape field)) $x $y >> in
        let all _ pairs = chain (fun first rest -> << $first && $rest >>) << true >> (List.map same pairs) in
        << fun x y -> $(Shape.split_both data << x >> << y >> ~different:<< false >> all) >>)

  let rec compare : type a. a Shape.t -> (a -> a -> int) expr =
   fun shape ->
    let or_else first rest = << match $first with 0 -> $rest | order -> order >> in
    Shape.derive [%deriver compare] shape (function
      | Unit -> << Unit.compare >>
      | Bool -> << Bool.compare >>
      | Char -> << Char.compare >>
      | Int -> << Int.compare >>
      | Int32 -> << Int32.compare >>
      | Int64 -> << Int64.compare >>
      | Nativeint -> << Nativeint.compare >>
      | Float -> << Float.compare >>
      | String -> << String.compare >>
      | Bytes -> << Bytes.compare >>
      | Option item -> << Option.compare $(compare item) >>
      | List item -> << List.compare $(compare item) >>
      | Array item ->
        << fun x y ->
             let rec from i =
               if i = Array.length x then 0 else $(or_else << $(compare item) x.(i) y.(i) >> << from (i + 1) >>)
             in
             $(or_else << Int.compare (Array.length x) (Array.length y) >> << from 0 >>) >>
      | Lazy item -> << fun (lazy x) (lazy y) -> $(compare item) x y >>
      | Ref item -> << fun x y -> $(compare item) !x !y >>
      | Tuple data | Record data | Variant data ->
        let order (Shape.Pair (field, x, y)) = << $(compare (Field.shape field)) $x $y >> in
        let first_difference _ pairs = chain or_else << 0 >> (List.map order pairs) in
        let by_index x y = << let index x = $(Shape.index data << x >>) in Int.compare (index $x) (index $y) >> in
        << fun x y -> $(Shape.split_both data << x >> << y >> ~different:(by_index << x >> << y >>) first_difference) >>)

  let rec hash : type a. a Shape.t -> (a -> int) expr =
   fun shape ->
    let mix so_far next = << ($so_far * 65599) + $next >> in
    let step item = << fun so_far x -> $(mix << so_far >> << $(hash item) x >>) >> in
    Shape.derive [%deriver hash] shape (function
      | Option item -> << function None -> 0 | Some x -> (1 + $(hash item) x) land max_int >>
      | List item -> << fun x -> List.fold_left $(step item) 1 x land max_int >>
      | Array item -> << fun x -> Array.fold_left $(step item) 1 x land max_int >>
      | Lazy item -> << fun (lazy x) -> $(hash item) x >>
      | Ref item -> << fun x -> $(hash item) !x >>
      | Tuple data | Record data | Variant data ->
        let add so_far (Shape.Part (field, value)) = mix so_far << $(hash (Field.shape field)) $value >> in
        let whole case parts = List.fold_left add (Expr.of_int (Case.index case)) parts in
        << fun x -> $(Shape.split data << x >> whole) land max_int >>
      | Unit | Bool | Char | Int | Int32 | Int64 | Nativeint | Float | String | Bytes -> << Hashtbl.hash >>)
end
