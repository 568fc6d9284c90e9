type symbol = { state : int; value : Obj.t; start : Lexing.position; stop : Lexing.position }

(* The stack, top first, as the rule being reduced sees it. *)
type parser_env = { stack : symbol list; rule_length : int }

type parse_tables = {
  actions : (parser_env -> Obj.t) array;
  transl_const : int array;
  transl_block : int array;
  lhs : string;
  len : string;
  defred : string;
  dgoto : string;
  sindex : string;
  rindex : string;
  gindex : string;
  tablesize : int;
  table : string;
  check : string;
  error_function : string -> unit;
  names_const : string;
  names_block : string;
}

exception Parse_error
exception YYexit of Obj.t

let bottom = { state = 0; value = Obj.repr (); start = Lexing.dummy_pos; stop = Lexing.dummy_pos }
let reducing = ref { stack = [ bottom ]; rule_length = 0 }
let is_lookahead = ref (fun (_ : Obj.t) -> false)
let peek_val env depth = Obj.obj (List.nth env.stack depth).value
let item n = List.nth !reducing.stack (!reducing.rule_length - n)
let rhs_start_pos n = (item n).start
let rhs_end_pos n = (item n).stop
let symbol_end_pos () = rhs_end_pos !reducing.rule_length

let symbol_start_pos () =
  let rec first_filled n =
    if n > !reducing.rule_length then symbol_end_pos ()
    else if rhs_start_pos n <> rhs_end_pos n then rhs_start_pos n
    else first_filled (n + 1)
  in
  first_filled 1

let symbol_start () = (symbol_start_pos ()).pos_cnum
let symbol_end () = (symbol_end_pos ()).pos_cnum
let rhs_start n = (rhs_start_pos n).pos_cnum
let rhs_end n = (rhs_end_pos n).pos_cnum
let clear_parser () = reducing := { stack = [ bottom ]; rule_length = 0 }
let is_current_lookahead token = !is_lookahead (Obj.repr token)
let parse_error (_ : string) = ()
let tracing = ref false
let set_trace wanted = let before = !tracing in tracing := wanted; before
let entry table i = String.get_int16_le table (2 * i)

(* The tables are yacc's: sparse rows packed into one vector, with a check beside each entry. *)
let lookup tables rows row column =
  let base = entry rows row in
  let i = base + column in
  if base <> 0 && 0 <= i && i <= tables.tablesize && entry tables.check i = column then
    Some (entry tables.table i)
  else None

let code_of tables token =
  if Obj.is_block token then tables.transl_block.(Obj.tag token) else tables.transl_const.(Obj.obj token)

let error_code = 256

let yyparse tables start lexer (lexbuf : Lexing.lexbuf) =
  let code = ref start and token = ref { bottom with stop = lexbuf.lex_curr_p } in
  let read () =
    let next = Obj.repr (lexer lexbuf) in
    code := code_of tables next;
    let value = if Obj.is_block next then Obj.field next 0 else Obj.repr () in
    token := { state = 0; value; start = lexbuf.lex_start_p; stop = lexbuf.lex_curr_p }
  in
  (* [quiet] counts the tokens still to be shifted before an error is reported again. *)
  let rec step stack quiet =
    let state = (List.hd stack).state in
    match entry tables.defred state with
    | 0 -> (
        if !code < 0 then read ();
        match (lookup tables tables.sindex state !code, lookup tables tables.rindex state !code) with
        | Some state, _ -> code := -1; step ({ !token with state } :: stack) (max 0 (quiet - 1))
        | None, Some rule -> reduce rule stack quiet
        | None, None ->
            if quiet = 0 then tables.error_function "syntax error";
            recover stack quiet)
    | rule -> reduce rule stack quiet
  and reduce rule stack quiet =
    let rule_length = entry tables.len rule and left = entry tables.lhs rule in
    let below = List.drop rule_length stack and stop = (List.hd stack).stop in
    let state =
      Option.value (lookup tables tables.gindex left (List.hd below).state) ~default:(entry tables.dgoto left)
    in
    let first = if rule_length = 0 then { bottom with start = stop } else List.nth stack (rule_length - 1) in
    reducing := { stack; rule_length };
    match tables.actions.(rule) !reducing with
    | value -> step ({ state; value; start = first.start; stop } :: below) quiet
    | exception Parse_error -> recover (if rule_length = 0 then below else first :: below) quiet
  and recover stack quiet =
    if quiet = 3 then (if !code = 0 then raise Parse_error; code := -1; step stack quiet)
    else
      match stack with
      | [] | [ _ ] -> raise Parse_error
      | top :: below -> (
          match lookup tables tables.sindex top.state error_code with
          | Some state -> step ({ !token with state } :: stack) 3
          | None -> recover below quiet)
  in
  let outer = !reducing in
  try step [ bottom ] 0 with
  | YYexit value -> reducing := outer; Obj.obj value
  | problem ->
      reducing := outer;
      (is_lookahead := fun token -> code_of tables token = !code);
      raise problem
