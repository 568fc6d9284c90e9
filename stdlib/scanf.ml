open CamlinternalFormatBasics

module Scanning = struct
  type file_name = string

  type in_channel = {
    name : string;
    channel : Stdlib.in_channel option;
    fetch : unit -> char;
    token : Buffer.t;
    mutable ahead : char option;
    mutable ended : bool;
    mutable chars : int;
    mutable lines : int;
    mutable tokens : int;
  }

  type scanbuf = in_channel

  let make name channel fetch =
    { name; channel; fetch; token = Buffer.create 64; ahead = None; ended = false; chars = 0;
      lines = 0; tokens = 0 }

  let from_function fetch = make "unnamed function" None fetch

  let from_string text =
    let next = ref 0 in
    make "unnamed character string" None (fun () ->
        if !next = String.length text then raise End_of_file;
        incr next;
        text.[!next - 1])

  (* One buffer for each channel, so that no character read ahead is lost between two scans. *)
  let known : (Stdlib.in_channel * in_channel) list ref = ref []

  let from_channel channel =
    match List.assq_opt channel !known with
    | Some source -> source
    | None ->
        let source = make "unnamed Stdlib input channel" (Some channel) (fun () -> input_char channel) in
        known := (channel, source) :: !known;
        source

  let stdin = make "-" (Some Stdlib.stdin) (fun () -> input_char Stdlib.stdin)

  let open_in path =
    if path = "-" then stdin
    else
      let channel = Stdlib.open_in path in
      make path (Some channel) (fun () ->
          try input_char channel with
          | End_of_file -> Stdlib.close_in channel; raise End_of_file
          | Sys_error _ -> raise End_of_file)

  let open_in_bin = open_in
  let from_file = open_in
  let from_file_bin = open_in
  let close_in source = Option.iter Stdlib.close_in source.channel

  let peek source =
    if source.ahead = None && not source.ended then begin
      match source.fetch () with
      | c ->
          source.ahead <- Some c;
          source.chars <- source.chars + 1;
          if c = '\n' then source.lines <- source.lines + 1
      | exception End_of_file -> source.ended <- true
    end;
    source.ahead

  let end_of_input source = peek source = None
  let beginning_of_input source = source.chars = 0
  let name_of_input source = source.name
end

open Scanning

type ('a, 'b, 'c, 'd) scanner = ('a, Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6 -> 'c

type ('a, 'b, 'c, 'd) scanner_opt =
    ('a, Scanning.in_channel, 'b, 'c, 'a -> 'd option, 'd) format6 -> 'c

exception Scan_failure of string

let fail format = Printf.ksprintf (fun problem -> raise (Scan_failure problem)) format
let too_short what = fail "scanning of %s failed: the specified length was too short for token" what
let cut_off what = fail "scanning of %s failed: premature end of file occurred before end of token" what
let chars_read source = if source.ahead = None then source.chars else source.chars - 1
let need source = match peek source with Some c -> c | None -> raise End_of_file
let skip source = source.ahead <- None

let take_token source =
  let text = Buffer.contents source.token in
  Buffer.clear source.token;
  source.tokens <- source.tokens + 1;
  text

(* Readers of tokens take the width that is left, and give back what is left of it. *)

let keep source c width = Buffer.add_char source.token c; skip source; width - 1

let rec keep_while p source width =
  match if width = 0 then None else peek source with
  | Some c when p c -> keep_while p source (keep source c width)
  | _ -> width

let next_among chars source width =
  match if width = 0 then None else peek source with
  | Some c when String.contains chars c -> Some c
  | _ -> None

let expect source wanted =
  let c = need source in
  if c = wanted then skip source else fail "looking for %C, found %C" wanted c

let rec literal source = function
  | ' ' -> if next_among " \t\n\r" source 1 <> None then (skip source; literal source ' ')
  | '\n' -> if need source = '\r' then skip source; expect source '\n'
  | c -> expect source c

(* Numbers *)

let decimal = "0123456789"
let hexadecimal = "0123456789abcdefABCDEF"

let rec digits set source width =
  match next_among (set ^ "_") source width with
  | None -> width
  | Some '_' -> skip source; digits set source (width - 1)
  | Some c -> digits set source (keep source c width)

let some_digits base source width =
  let set, fault =
    match base with
    | 'b' -> ("01", "valid binary")
    | 'o' -> ("01234567", "valid octal")
    | 'x' | 'X' -> (hexadecimal, "valid hexadecimal")
    | _ -> (decimal, "decimal")
  in
  if width = 0 then too_short (if set = decimal then "decimal digits" else "digits");
  let c = need source in
  if String.contains set c then digits set source width else fail "character %C is not a %s digit" c fault

let sign source width = match need source with ('+' | '-') as c -> keep source c width | _ -> width

let integer conv source width =
  let letter = CamlinternalFormat.char_of_iconv conv in
  let width = if letter = 'd' || letter = 'i' then sign source width else width in
  ignore
    (if letter = 'i' && need source = '0' then
       let width = keep source '0' width in
       match next_among "xXob" source width with
       | Some base -> some_digits base source (keep source base width)
       | None -> digits decimal source width
     else some_digits letter source width);
  let prefix = match letter with 'u' -> "0u" | 'o' -> "0o" | 'x' | 'X' -> "0x" | _ -> "" in
  prefix ^ take_token source

let fraction precision source width =
  let allowed = min width precision in
  let left = if next_among decimal source allowed = None then allowed else digits decimal source allowed in
  width - (allowed - left)

let exponent source width =
  match next_among "eE" source width with
  | Some c -> some_digits 'd' source (sign source (keep source c width))
  | None -> width

let after_integer_part precision source width =
  match next_among "." source width with
  | Some c -> exponent source (fraction precision source (keep source c width))
  | None -> exponent source width

let decimal_float precision source width =
  after_integer_part precision source (digits decimal source (sign source width))

let bad_float () = fail "no dot or exponent part found in float token"
let bad_hex_float () = fail "not a valid float in hexadecimal notation"
let more bad source width = if width = 0 || end_of_input source then bad () else need source

(* What follows [0x]. *)
let hex_float_digits precision source width =
  let width = if next_among ".pP" source width = None then some_digits 'x' source width else width in
  let width =
    match next_among "." source width with
    | None -> width
    | Some c ->
        let width = keep source c width in
        if width = 0 || end_of_input source || next_among "pP" source width <> None then width
        else
          let allowed = min width precision in
          width - (allowed - some_digits 'x' source allowed)
  in
  match next_among "pP" source width with
  | None -> width
  | Some c ->
      let width = keep source c width in
      ignore (more bad_hex_float source width);
      some_digits 'd' source (sign source width)

let hex_float precision source width =
  let word text width =
    String.fold_left
      (fun width wanted ->
        let c = more bad_hex_float source width in
        if Char.lowercase_ascii c = wanted then keep source c width else bad_hex_float ())
      width text
  in
  ignore (more bad_hex_float source width);
  let width = sign source width in
  match more bad_hex_float source width with
  | 'n' | 'N' -> word "nan" width
  | 'i' | 'I' -> word "infinity" width
  | _ ->
      let width = word "0x" width in
      if width = 0 || end_of_input source then width else hex_float_digits precision source width

let caml_float precision source width =
  let rest_of_decimal width =
    let width = digits decimal source width in
    if next_among ".eE" source width = None then bad_float () else after_integer_part precision source width
  in
  ignore (more bad_float source width);
  let width = sign source width in
  match more bad_float source width with
  | '0' -> (
      let width = keep source '0' width in
      match next_among "xX" source width with
      | None -> rest_of_decimal width
      | Some c ->
          let width = keep source c width in
          ignore (more bad_float source width);
          let width = some_digits 'x' source width in
          if next_among ".pP" source width = None then bad_float ()
          else hex_float_digits precision source width)
  | '1' .. '9' -> rest_of_decimal width
  | _ -> bad_float ()

(* Text *)

let word stopper source width =
  let goes_on c = match stopper with Some stop -> c <> stop | None -> not (String.contains " \t\n\r" c) in
  if keep_while goes_on source width > 0 && stopper <> None then skip source;
  take_token source

let span_of_set set stopper source width =
  ignore (keep_while (fun c -> CamlinternalFormat.is_in_char_set set c && Some c <> stopper) source width);
  (match stopper with Some stop when not (end_of_input source) -> expect source stop | _ -> ());
  take_token source

let inside what source width =
  if width = 0 then too_short what else match peek source with Some c -> c | None -> cut_off what

(* What follows a backslash. *)
let escape source width =
  let code set count =
    String.init count (fun _ ->
        skip source;
        let c = Option.value (peek source) ~default:'\000' in
        if String.contains set c then c else fail "illegal escape character %C" c)
  in
  match inside "a Char" source width with
  | ('\\' | '\'' | '"') as c -> keep source c width
  | 'n' -> keep source '\n' width
  | 't' -> keep source '\t' width
  | 'b' -> keep source '\b' width
  | 'r' -> keep source '\r' width
  | '0' .. '9' as c ->
      let text = String.make 1 c ^ code decimal 2 in
      if int_of_string text > 255 then fail "bad character decimal encoding \\%s" text
      else keep source (Char.chr (int_of_string text)) (width - 2)
  | 'x' -> keep source (Char.chr (int_of_string ("0x" ^ code hexadecimal 2))) (width - 2)
  | c -> fail "illegal escape character %C" c

let caml_char source =
  expect source '\'';
  (match inside "a Char" source 1 with
  | '\\' -> skip source; ignore (escape source max_int)
  | c -> ignore (keep source c 1));
  ignore (inside "a Char" source 1);
  expect source '\'';
  (take_token source).[0]

let caml_string source width =
  let next width = inside "a String" source width in
  let pass width = skip source; width - 1 in
  let rec body width =
    match next width with
    | '"' -> skip source
    | '\\' -> (
        let width = pass width in
        match next width with
        | '\n' -> indentation (pass width)
        | '\r' ->
            let width = pass width in
            if next width = '\n' then indentation (pass width) else body (keep source '\r' width)
        | _ -> body (escape source width))
    | c -> body (keep source c width)
  and indentation width = if next width = ' ' then indentation (pass width) else body width in
  expect source '"';
  body (width - 1);
  take_token source

let boolean source =
  let width =
    match need source with 't' -> 4 | 'f' -> 5 | c -> fail "the character %C cannot start a boolean" c
  in
  match word None source width with
  | "true" -> true
  | "false" -> false
  | text -> fail "invalid boolean '%s'" text

let format_token source width ty =
  let text = caml_string source (Option.value width ~default:max_int) in
  try CamlinternalFormat.format_of_string_fmtty text ty with Failure problem -> fail "%s" problem

(* Running a format. Its type says what the readers and the values read are; here they are untyped. *)

let bad_conversion name = invalid_arg ("scanf: bad conversion \"%" ^ name ^ "\"")

let width_of : type a b. (a, b) padding -> int = function
  | No_padding -> max_int
  | Lit_padding (Left, _) -> bad_conversion "-"
  | Lit_padding (_, width) -> width
  | Arg_padding _ -> bad_conversion "*"

let precision_of : type a b. (a, b) precision -> int = function
  | No_precision -> max_int
  | Lit_precision digits -> digits
  | Arg_precision -> bad_conversion "*"

(* A [@c] after a string conversion names the character that ends it. *)
let split_stopper : type a b c d e f. (a, b, c, d, e, f) fmt -> char option * (a, b, c, d, e, f) fmt =
  function
  | Formatting_lit (hint, rest) ->
      let text = CamlinternalFormat.string_of_formatting_lit hint in
      (Some text.[1], String_literal (String.sub text 2 (String.length text - 2), rest))
  | Formatting_gen (Open_tag (Format (inner, _)), rest) -> (Some '{', concat_fmt inner rest)
  | Formatting_gen (Open_box (Format (inner, _)), rest) -> (Some '[', concat_fmt inner rest)
  | fmt -> (None, fmt)

let rec scan : type a b c d e f. in_channel -> Obj.t list -> (a, b, c, d, e, f) fmt -> Obj.t list =
 fun source readers fmt ->
  let give value rest = Obj.repr value :: scan source readers rest in
  let after text rest = String.iter (literal source) text; scan source readers rest in
  let number conv pad prec = ignore (precision_of prec); integer conv source (width_of pad) in
  match fmt with
  | End_of_format -> []
  | String_literal (text, rest) -> after text rest
  | Char_literal (c, rest) -> after (String.make 1 c) rest
  | Formatting_lit (hint, rest) -> after (CamlinternalFormat.string_of_formatting_lit hint) rest
  | Formatting_gen (Open_tag (Format (inner, _)), rest) -> after "@{" (concat_fmt inner rest)
  | Formatting_gen (Open_box (Format (inner, _)), rest) -> after "@[" (concat_fmt inner rest)
  | Flush rest -> if end_of_input source then scan source readers rest else fail "end of input not found"
  | Char rest -> ignore (keep source (need source) 1); give (take_token source).[0] rest
  | Scan_next_char rest -> give (need source) rest
  | Caml_char rest -> give (caml_char source) rest
  | Caml_string (pad, rest) -> give (caml_string source (width_of pad)) rest
  | Bool (pad, rest) -> ignore (width_of pad); give (boolean source) rest
  | String (pad, rest) ->
      let stopper, rest = split_stopper rest in
      give (word stopper source (width_of pad)) rest
  | Scan_char_set (width, set, rest) ->
      let stopper, rest = match rest with Formatting_lit _ -> split_stopper rest | _ -> (None, rest) in
      give (span_of_set set stopper source (Option.value width ~default:max_int)) rest
  | Int (conv, pad, prec, rest) -> give (int_of_string (number conv pad prec)) rest
  | Int32 (conv, pad, prec, rest) -> give (Int32.of_string (number conv pad prec)) rest
  | Int64 (conv, pad, prec, rest) -> give (Int64.of_string (number conv pad prec)) rest
  | Nativeint (conv, pad, prec, rest) -> give (Nativeint.of_string (number conv pad prec)) rest
  | Float ((_, kind), pad, prec, rest) ->
      let read =
        match kind with
        | Float_F | Float_CF -> caml_float
        | Float_h | Float_H -> hex_float
        | Float_f | Float_e | Float_E | Float_g | Float_G -> decimal_float
      in
      ignore (read (precision_of prec) source (width_of pad));
      give (float_of_string (take_token source)) rest
  | Scan_get_counter (Line_counter, rest) -> give source.lines rest
  | Scan_get_counter (Char_counter, rest) -> give (chars_read source) rest
  | Scan_get_counter (Token_counter, rest) -> give source.tokens rest
  | Reader rest ->
      let value = (Obj.obj (List.hd readers) : in_channel -> Obj.t) source in
      value :: scan source (List.tl readers) rest
  | Format_arg (width, ty, rest) -> give (format_token source width ty) rest
  | Format_subst (width, ty, rest) ->
      let text = caml_string source (Option.value width ~default:max_int) in
      let (Fmt_EBB inner) = CamlinternalFormat.fmt_ebb_of_string text in
      let inner = CamlinternalFormat.type_format inner (erase_rel ty) in
      Obj.repr (Format (inner, text))
      :: scan source readers (concat_fmt (Obj.magic inner) rest)
  | Ignored_param (ignored, rest) ->
      List.tl (scan source readers (CamlinternalFormatTyping.reveal ignored rest))
  | Alpha _ -> bad_conversion "a"
  | Theta _ -> bad_conversion "t"
  | Custom _ -> invalid_arg "scanf: bad conversion \"%?\" (custom converter)"

let scan_then source succeed recover (Format (fmt, text) : (_, _, _, 'c, _, _) format6) : 'c =
  let run readers receiver =
    Buffer.clear source.token;
    match scan source readers fmt with
    | values -> succeed (List.fold_left (fun f x -> (Obj.obj f : Obj.t -> Obj.t) x) receiver values)
    | exception ((Scan_failure _ | Failure _ | End_of_file) as problem) -> recover source problem
    | exception Invalid_argument problem ->
        invalid_arg (problem ^ " in format \"" ^ String.escaped text ^ "\"")
  in
  let rec await count readers =
    if count = 0 then Obj.repr (run (List.rev readers))
    else Obj.repr (fun reader -> await (count - 1) (reader :: readers))
  in
  Obj.obj (await CamlinternalFormatTyping.(readers (type_of fmt)) [])

let locate source = function
  | Scan_failure problem | Failure problem ->
      fail "scanf: bad input at char number %i: %s" (chars_read source) problem
  | problem -> raise problem

let kscanf source recover format = scan_then source Obj.obj recover format
let bscanf source format = kscanf source locate format
let bscanf_opt source format = scan_then source Option.some (fun _ _ -> None) format
let ksscanf text recover format = kscanf (from_string text) recover format
let sscanf text format = bscanf (from_string text) format
let sscanf_opt text format = bscanf_opt (from_string text) format
let scanf format = bscanf stdin format
let scanf_opt format = bscanf_opt stdin format

let bscanf_format source model k =
  let text = caml_string source max_int in
  k (try CamlinternalFormat.format_of_string_format text model with Failure problem -> fail "%s" problem)

let sscanf_format text model k = bscanf_format (from_string text) model k
let format_from_string text model = sscanf_format ("\"" ^ String.escaped text ^ "\"") model Fun.id
let unescaped text = sscanf ("\"" ^ text ^ "\"") "%S%!" (fun (plain : string) -> plain)
