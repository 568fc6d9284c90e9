type t = {
  text : string;
  mutable at : int;
  mutable limit : int;  (* Where the width of the current token runs out. *)
  mutable seen : int;  (* How far the input has been looked at. Scanf counts a line as soon as it sees its end. *)
  mutable tokens : int;
}

let start text = { text; at = 0; limit = max_int; seen = 0; tokens = 0 }

let fail input problem =
  raise (Scanf.Scan_failure ("scanf: bad input at char number " ^ string_of_int input.at ^ ": " ^ problem))

let[@inline] ended input = input.at >= String.length input.text
let[@inline] advance input = input.at <- input.at + 1

let[@inline] peek input =
  if ended input then raise End_of_file;
  input.seen <- input.at + 1;
  String.unsafe_get input.text input.at

let unexpected input wanted = fail input ("looking for " ^ wanted ^ ", found '" ^ Char.escaped (peek input) ^ "'")
let expect input c = if peek input = c then advance input else unexpected input ("'" ^ Char.escaped c ^ "'")
let[@inline] is_blank = function ' ' | '\t' | '\n' | '\r' -> true | _ -> false
let skip_blanks input = while (not (ended input)) && is_blank (peek input) do advance input done

let expect_newline input =
  if peek input = '\r' then advance input;
  expect input '\n'

let expect_end input = if not (ended input) then unexpected input "the end of the input"
let expect_stopper input c = if not (ended input) then expect input c

(* Tokens *)

(* Counts a token, and gives its position. *)
let[@inline] begin_token input width =
  input.tokens <- input.tokens + 1;
  input.limit <- (if width > max_int - input.at then max_int else input.at + width);
  input.at

let[@inline] more input = input.at < input.limit && not (ended input)
let since first input = String.sub input.text first (input.at - first)
let next_is input a b = more input && (peek input = a || peek input = b)
let accept input a b = next_is input a b && (advance input; true)
let need_more input what = if not (more input) then fail input (what ^ " is cut short")

let char input =
  let c = peek input in
  input.at <- begin_token input 1 + 1;
  c

let word input width =
  let first = begin_token input width in
  while more input && not (is_blank (peek input)) do advance input done;
  since first input

let until input width stopper =
  let first = begin_token input width in
  while more input && peek input <> stopper do advance input done;
  let token = since first input in
  if more input then advance input;
  token

let span input width set =
  let first = begin_token input width in
  while more input && CamlinternalFormat.is_in_char_set set (peek input) do advance input done;
  since first input

let bool input =
  match word input (match peek input with 't' -> 4 | 'f' -> 5 | _ -> unexpected input "a boolean") with
  | "true" -> true
  | "false" -> false
  | other -> fail input ("invalid boolean '" ^ other ^ "'")

(* Numbers *)

let[@inline] digit_value = function
  | '0' .. '9' as c -> Char.code c - Char.code '0'
  | 'a' .. 'f' as c -> Char.code c - Char.code 'a' + 10
  | 'A' .. 'F' as c -> Char.code c - Char.code 'A' + 10
  | _ -> max_int

let digits input base = while more input && (digit_value (peek input) < base || peek input = '_') do advance input done

let some_digits input base =
  if input.at >= input.limit then fail input "the width leaves no room for a digit";
  if digit_value (peek input) < base then digits input base else unexpected input "a digit"

let sign input = match peek input with '+' | '-' -> advance input | _ -> ()

let skip_integer input conversion =
  if conversion = 'd' || conversion = 'i' then sign input;
  match conversion with
  | 'o' -> some_digits input 8
  | 'x' | 'X' -> some_digits input 16
  | 'i' when peek input = '0' ->
    advance input;
    if accept input 'x' 'X' then some_digits input 16
    else if accept input 'o' 'o' then some_digits input 8
    else if accept input 'b' 'b' then some_digits input 2
    else digits input 10
  | _ -> some_digits input 10

let convert parse input text = match parse text with Some n -> n | None -> fail input (text ^ " is not a valid number")

let convert_integer parse input first conversion =
  let token = since first input in
  let token = if String.contains token '_' then String.concat "" (String.split_on_char '_' token) else token in
  convert parse input
    (match conversion with 'u' -> "0u" ^ token | 'o' -> "0o" ^ token | 'x' | 'X' -> "0x" ^ token | _ -> token)

let integer parse input width conversion =
  let first = begin_token input width in
  skip_integer input conversion;
  convert_integer parse input first conversion

(* A decimal this short cannot overflow. *)
let safe_length = if Sys.int_size > 32 then 18 else 9

let int input width conversion =
  let first = begin_token input width in
  skip_integer input conversion;
  if conversion <> 'd' || input.at - first > safe_length then convert_integer int_of_string_opt input first conversion
  else begin
    let n = ref 0 in
    for i = first to input.at - 1 do
      let digit = digit_value input.text.[i] in
      if digit < 10 then n := (10 * !n) + digit
    done;
    if input.text.[first] = '-' then - !n else !n
  end

let fraction input precision skip_digits =
  let limit = input.limit in
  if precision < limit - input.at then input.limit <- input.at + precision;
  skip_digits input;
  input.limit <- limit

let exponent input =
  sign input;
  some_digits input 10

let after_whole_part input precision =
  if accept input '.' '.' then
    fraction input precision (fun input -> if more input && digit_value (peek input) < 10 then digits input 10);
  if accept input 'e' 'E' then exponent input

let after_hexadecimal_whole_part input precision =
  if accept input '.' '.' && more input && not (next_is input 'p' 'P') then
    fraction input precision (fun input -> some_digits input 16);
  if accept input 'p' 'P' then begin
    need_more input "a float";
    exponent input
  end

let float skip input width precision =
  let first = begin_token input width in
  skip input precision;
  convert float_of_string_opt input (since first input)

let decimal_float input width precision =
  let skip input precision =
    sign input;
    digits input 10;
    after_whole_part input precision
  in
  float skip input width precision

let strict_sign input =
  need_more input "a float";
  sign input;
  need_more input "a float"

let skip_hexadecimal_float input precision =
  let spell word =
    word |> String.iter (fun c ->
      need_more input "a float";
      if not (accept input c (Char.uppercase_ascii c)) then unexpected input "a hexadecimal float")
  in
  strict_sign input;
  match peek input with
  | 'n' | 'N' -> spell "nan"
  | 'i' | 'I' -> spell "infinity"
  | _ ->
    spell "0x";
    if more input && not (next_is input '.' '.' || next_is input 'p' 'P') then some_digits input 16;
    after_hexadecimal_whole_part input precision

let skip_ocaml_float input precision =
  let need_point_or a b =
    if not (next_is input '.' '.' || next_is input a b) then fail input "a float needs a point or an exponent"
  in
  strict_sign input;
  if digit_value (peek input) >= 10 then unexpected input "a digit";
  if accept input '0' '0' && accept input 'x' 'X' then begin
    need_more input "a float";
    some_digits input 16;
    need_point_or 'p' 'P';
    after_hexadecimal_whole_part input precision
  end
  else begin
    digits input 10;
    need_point_or 'e' 'E';
    after_whole_part input precision
  end

let hexadecimal_float input width precision = float skip_hexadecimal_float input width precision
let ocaml_float input width precision = float skip_ocaml_float input width precision

(* OCaml's literals *)

let take input =
  need_more input "a literal";
  let c = peek input in
  advance input;
  c

(* What follows a backslash. *)
let escape input =
  let digit base so_far =
    if ended input || digit_value (peek input) >= base then fail input "illegal escape";
    let value = digit_value (peek input) in
    advance input;
    (base * so_far) + value
  in
  match take input with
  | ('\\' | '\'' | '"') as c -> c
  | 'n' -> '\n'
  | 't' -> '\t'
  | 'b' -> '\b'
  | 'r' -> '\r'
  | 'x' -> Char.chr (digit 16 (digit 16 0))
  | '0' .. '9' as c ->
    let code = digit 10 (digit 10 (digit_value c)) in
    if code > 255 then fail input "illegal escape" else Char.chr code
  | _ -> fail input "illegal escape"

let ocaml_char input =
  ignore (begin_token input max_int);
  expect input '\'';
  let c = match take input with '\\' -> escape input | c -> c in
  need_more input "a literal";
  expect input '\'';
  c

let ocaml_string input width =
  let contents = Buffer.create 16 in
  let skip_indentation () = while accept input ' ' ' ' do () done in
  ignore (begin_token input width);
  expect input '"';
  while not (accept input '"' '"') do
    match take input with
    | '\\' when accept input '\n' '\n' -> skip_indentation ()
    | '\\' when accept input '\r' '\r' ->
      if take input = '\n' then skip_indentation () else Buffer.add_char contents '\r'
    | '\\' ->
      Buffer.add_char contents (escape input);
      (* Scanf forgets a width that runs out inside an escape. *)
      if input.at > input.limit then input.limit <- max_int
    | c -> Buffer.add_char contents c
  done;
  Buffer.contents contents

let format input width ty =
  let text = ocaml_string input width in
  try CamlinternalFormat.format_of_string_fmtty text ty with Failure problem -> fail input problem

let with_reader input reader =
  let first = input.at in
  let channel = Scanf.Scanning.from_function (fun () -> let c = peek input in advance input; c) in
  let value = try reader channel with Failure problem -> fail input problem in
  (* Only Scanf knows whether the last character that it fetched has been used. *)
  Scanf.bscanf channel "%n%N" (fun chars tokens ->
    input.at <- first + chars;
    input.tokens <- input.tokens + tokens);
  value

let chars input = input.at
let tokens input = input.tokens

let lines input =
  let lines = ref 0 in
  for i = 0 to input.seen - 1 do
    if input.text.[i] = '\n' then incr lines
  done;
  !lines
