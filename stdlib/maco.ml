[@@@maco]

external constant : 'a -> 'a expr = "maco_constant"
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

  external of_char : char -> char expr = "maco_character"
  external of_int : int -> int expr = "maco_constant"
  external of_int32 : int32 -> int32 expr = "maco_constant"
  external of_int64 : int64 -> int64 expr = "maco_constant"
  external of_nativeint : nativeint -> nativeint expr = "maco_constant"
  external of_string : string -> string expr = "maco_constant"

  let of_float (value : float) =
    if value -. value = 0. then constant value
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

  external switch : int expr -> (int list * 'a expr) list -> 'a expr -> 'a expr = "maco_switch"
  external switch_char : char expr -> (char list * 'a expr) list -> 'a expr -> 'a expr = "maco_switch_character"
  external switch_string : string expr -> (string list * 'a expr) list -> 'a expr -> 'a expr = "maco_switch"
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
