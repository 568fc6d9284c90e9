type t =
  | One_of of (char -> bool)
  | Start
  | End
  | Sequence of t list
  | Choice of t list
  | Repeat of t * int * int option

type error = { offset : int; problem : string }

exception Fault of error

type cursor = { text : string; mutable at : int }

let fail offset problem = raise (Fault { offset; problem })
let peek cursor = if cursor.at < String.length cursor.text then Some cursor.text.[cursor.at] else None

let next cursor =
  let c = peek cursor in
  if c <> None then cursor.at <- cursor.at + 1;
  c

let looking_at cursor word =
  let length = String.length word in
  cursor.at + length <= String.length cursor.text && String.sub cursor.text cursor.at length = word

let accept cursor word = looking_at cursor word && (cursor.at <- cursor.at + String.length word; true)

let within (low : char) high c = low <= c && c <= high
let any_of sets c = List.exists (fun set -> set c) sets
let digit = within '0' '9'
let letter = any_of [ within 'a' 'z'; within 'A' 'Z' ]
let word = any_of [ letter; digit; Char.equal '_' ]
let space = any_of [ within '\t' '\r'; Char.equal ' ' ]
let hexadecimal = any_of [ digit; within 'a' 'f'; within 'A' 'F' ]

let named_classes =
  [ "alnum", any_of [ letter; digit ]; "alpha", letter; "blank", String.contains " \t";
    "cntrl", any_of [ within '\000' '\031'; Char.equal '\127' ]; "digit", digit; "graph", within '!' '~';
    "lower", within 'a' 'z'; "print", within ' ' '~'; "punct", (fun c -> within '!' '~' c && not (letter c || digit c));
    "space", space; "upper", within 'A' 'Z'; "xdigit", hexadecimal ]

type member = Single of char | Class of (char -> bool)

let set_of = function Single c -> Char.equal c | Class set -> set

(* What follows a backslash. *)
let escape cursor =
  let start = cursor.at - 1 in
  let hexadecimal_digit () =
    match next cursor with
    | Some c when hexadecimal c -> int_of_string (Printf.sprintf "0x%c" c)
    | _ -> fail start "\\x needs two hexadecimal digits"
  in
  match next cursor with
  | None -> fail start "nothing follows this backslash"
  | Some 'd' -> Class digit
  | Some 'D' -> Class (Fun.negate digit)
  | Some 'w' -> Class word
  | Some 'W' -> Class (Fun.negate word)
  | Some 's' -> Class space
  | Some 'S' -> Class (Fun.negate space)
  | Some 'n' -> Single '\n'
  | Some 'r' -> Single '\r'
  | Some 't' -> Single '\t'
  | Some 'x' ->
    let high = hexadecimal_digit () in
    Single (Char.chr ((16 * high) + hexadecimal_digit ()))
  | Some c when digit c -> fail start "an automaton cannot match a back reference"
  | Some c when letter c -> fail start (Printf.sprintf "\\%c is not a known escape" c)
  | Some c -> Single c

(* What follows the [\[] at [start]. *)
let bracket cursor start =
  let member () =
    if accept cursor "[:" then
      match List.find_opt (fun (name, _) -> accept cursor (name ^ ":]")) named_classes with
      | Some (_, set) -> Class set
      | None -> fail (cursor.at - 2) "this is not a known class"
    else
      match next cursor with
      | None -> fail start "this [ is not closed"
      | Some '\\' -> escape cursor
      | Some c -> Single c
  in
  let range () =
    let start = cursor.at in
    let low = member () in
    if looking_at cursor "-]" || not (accept cursor "-") then set_of low
    else
      match low, member () with
      | Single low, Single high when low <= high -> within low high
      | Single _, Single _ -> fail start "this range runs backwards"
      | _ -> fail start "a class cannot be the end of a range"
  in
  let rec ranges sets = if accept cursor "]" then any_of sets else ranges (range () :: sets) in
  let negated = accept cursor "^" in
  let set = ranges [ range () ] in
  if negated then Fun.negate set else set

let largest_count = 1000

(* What follows the [{] at [start]. *)
let bounds cursor start =
  let rec count so_far =
    match peek cursor with
    | Some c when digit c ->
      let n = (10 * Option.value so_far ~default:0) + Char.code c - Char.code '0' in
      if n > largest_count then fail start (Printf.sprintf "a count cannot exceed %d" largest_count);
      cursor.at <- cursor.at + 1;
      count (Some n)
    | _ -> so_far
  in
  let least = count None in
  let most = if accept cursor "," then count None else least in
  match least, most, next cursor with
  | Some least, Some most, Some '}' when most < least -> fail start "these counts are in the wrong order"
  | Some least, _, Some '}' -> least, most
  | _ -> fail start "expected {n}, {n,} or {n,m}"

let quantifier cursor =
  if accept cursor "*" then Some (0, None)
  else if accept cursor "+" then Some (1, None)
  else if accept cursor "?" then Some (0, Some 1)
  else if accept cursor "{" then Some (bounds cursor (cursor.at - 1))
  else None

let rec choice cursor =
  let rec branches others =
    let others = Sequence (sequence cursor []) :: others in
    if accept cursor "|" then branches others else Choice (List.rev others)
  in
  branches []

and sequence cursor before =
  match peek cursor with
  | None | Some ('|' | ')') -> List.rev before
  | Some c ->
    cursor.at <- cursor.at + 1;
    let item = atom cursor (cursor.at - 1) c in
    let item = match quantifier cursor with None -> item | Some (least, most) -> Repeat (item, least, most) in
    sequence cursor (item :: before)

and atom cursor start = function
  | '(' ->
    if accept cursor "?" && not (accept cursor ":") then
      fail start "of the groups that start with (?, only (?: is known";
    let inside = choice cursor in
    if accept cursor ")" then inside else fail start "this ( is not closed"
  | '[' -> One_of (bracket cursor start)
  | '\\' -> One_of (set_of (escape cursor))
  | '.' -> One_of (fun c -> c <> '\n')
  | '^' -> Start
  | '$' -> End
  | ('*' | '+' | '?' | '{') as c -> fail start (Printf.sprintf "this %c has nothing to repeat" c)
  | c -> One_of (Char.equal c)

let parse text =
  let cursor = { text; at = 0 } in
  match choice cursor with
  | pattern when peek cursor = None -> Ok pattern
  | _ -> Error { offset = cursor.at; problem = "this ) closes nothing" }
  | exception Fault error -> Error error

let anything = Repeat (One_of (fun _ -> true), 0, None)

let rec reverse = function
  | One_of _ as set -> set
  | Start -> End
  | End -> Start
  | Sequence items -> Sequence (List.rev_map reverse items)
  | Choice branches -> Choice (List.map reverse branches)
  | Repeat (item, least, most) -> Repeat (reverse item, least, most)
