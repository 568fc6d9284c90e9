(* Everything that a plain format does not need is in other units, which load only when used. *)

open CamlinternalFormatBasics

type mutable_char_set = bytes

type ('a, 'b, 'c, 'd, 'e, 'f) param_format_ebb =
  | Param_format_EBB :
      ('x -> 'a, 'b, 'c, 'd, 'e, 'f) fmt ->
      ('a, 'b, 'c, 'd, 'e, 'f) param_format_ebb

type ('b, 'c) acc_formatting_gen = Acc_open_tag of ('b, 'c) acc | Acc_open_box of ('b, 'c) acc

and ('b, 'c) acc =
  | Acc_formatting_lit of ('b, 'c) acc * formatting_lit
  | Acc_formatting_gen of ('b, 'c) acc * ('b, 'c) acc_formatting_gen
  | Acc_string_literal of ('b, 'c) acc * string
  | Acc_char_literal of ('b, 'c) acc * char
  | Acc_data_string of ('b, 'c) acc * string
  | Acc_data_char of ('b, 'c) acc * char
  | Acc_delay of ('b, 'c) acc * ('b -> 'c)
  | Acc_flush of ('b, 'c) acc
  | Acc_invalid_arg of ('b, 'c) acc * string
  | End_of_acc

type ('a, 'b) heter_list =
  | Cons : 'c * ('a, 'b) heter_list -> ('c -> 'a, 'b) heter_list
  | Nil : ('b, 'b) heter_list

type ('b, 'c, 'e, 'f) fmt_ebb =
  | Fmt_EBB : ('a, 'b, 'c, 'd, 'e, 'f) fmt -> ('b, 'c, 'e, 'f) fmt_ebb

exception Type_mismatch

external retype : 'a -> 'b = "%identity"

let is_in_char_set set c = CamlinternalFormatTyping.in_set set c
let rev_char_set set = String.map (fun c -> Char.chr (Char.code c lxor 255)) set
let create_char_set () = Bytes.make 32 '\000'
let freeze_char_set set = Bytes.to_string set

let add_in_char_set set c =
  let byte = Char.code c lsr 3 in
  Bytes.set_uint8 set byte (Bytes.get_uint8 set byte lor (1 lsl (Char.code c land 7)))

(* Printing gathers the pieces, last first, and writes them once every argument has come. *)

let with_padding : type a b. (a, b) padding -> ((string -> string) -> b) -> a =
 fun pad k ->
  match pad with
  | No_padding -> k (fun text -> text)
  | Lit_padding (side, width) -> k (CamlinternalFormatNumber.pad side width)
  | Arg_padding side -> fun width -> k (CamlinternalFormatNumber.pad side width)

let with_precision : type a b. (a, b) precision -> (int option -> b) -> a =
 fun prec k ->
  match prec with
  | No_precision -> k None
  | Lit_precision digits -> k (Some digits)
  | Arg_precision -> fun digits -> k (Some digits)

let text pad show next = with_padding pad (fun fit x -> next (fit (show x)))

let number pad prec show next =
  with_padding pad (fun fit -> with_precision prec (fun digits x -> next (fit (show digits x))))

let widened show digits n =
  match digits with None -> show n | Some digits -> CamlinternalFormatNumber.widen digits (show n)

let rec custom : type a x y. (a, x, y) custom_arity -> x -> (string -> a) -> y =
 fun arity print next ->
  match arity with
  | Custom_zero -> next print
  | Custom_succ fewer -> fun x -> custom fewer (print x) next

let rec absorb : 'a 'b. int -> (unit -> 'a) -> 'b =
 fun count next -> if count = 0 then retype (next ()) else retype (fun _ -> absorb (count - 1) next)

let rec make_printf : type a b c d e f. ((b, c) acc -> f) -> (b, c) acc -> (a, b, c, d, e, f) fmt -> a =
 fun k acc fmt ->
  let data rest s = make_printf k (Acc_data_string (acc, s)) rest in
  let refuse conversion rest =
    make_printf k (Acc_invalid_arg (acc, "Printf: bad conversion " ^ conversion)) rest
  in
  match fmt with
  | End_of_format -> k acc
  | String_literal (s, rest) -> make_printf k (Acc_string_literal (acc, s)) rest
  | Char_literal (c, rest) -> make_printf k (Acc_char_literal (acc, c)) rest
  | Int (Int_d, No_padding, No_precision, rest) -> fun n -> data rest (string_of_int n)
  | String (No_padding, rest) -> fun s -> data rest s
  | String (pad, rest) -> text pad (fun s -> s) (data rest)
  | Caml_string (pad, rest) -> text pad (fun s -> "\"" ^ String.escaped s ^ "\"") (data rest)
  | Bool (pad, rest) -> text pad string_of_bool (data rest)
  | Char rest -> fun c -> make_printf k (Acc_data_char (acc, c)) rest
  | Caml_char rest -> fun c -> data rest ("'" ^ Char.escaped c ^ "'")
  | Int (conv, pad, prec, rest) ->
      number pad prec (widened (CamlinternalFormatNumber.int conv)) (data rest)
  | Int32 (conv, pad, prec, rest) ->
      number pad prec (widened (CamlinternalFormatNumber.int32 conv)) (data rest)
  | Int64 (conv, pad, prec, rest) ->
      number pad prec (widened (CamlinternalFormatNumber.int64 conv)) (data rest)
  | Nativeint (conv, pad, prec, rest) ->
      number pad prec (widened (CamlinternalFormatNumber.nativeint conv)) (data rest)
  | Float (conv, pad, prec, rest) -> number pad prec (CamlinternalFormatNumber.float conv) (data rest)
  | Flush rest -> make_printf k (Acc_flush acc) rest
  | Alpha rest -> fun print x -> make_printf k (Acc_delay (acc, fun out -> print out x)) rest
  | Theta rest -> fun print -> make_printf k (Acc_delay (acc, print)) rest
  | Formatting_lit (hint, rest) -> make_printf k (Acc_formatting_lit (acc, hint)) rest
  | Formatting_gen (Open_tag (Format (inner, _)), rest) ->
      let next tag = make_printf k (Acc_formatting_gen (acc, Acc_open_tag tag)) rest in
      make_printf next End_of_acc inner
  | Formatting_gen (Open_box (Format (inner, _)), rest) ->
      let next box = make_printf k (Acc_formatting_gen (acc, Acc_open_box box)) rest in
      make_printf next End_of_acc inner
  | Format_arg (_, ty, rest) -> fun _ -> data rest (CamlinternalFormatTyping.string_of_type ty)
  | Format_subst (_, _, rest) ->
      fun (Format (inner, _)) -> make_printf k acc (concat_fmt (retype inner) rest)
  | Scan_char_set (_, _, rest) -> fun _ -> refuse "%[" rest
  | Scan_get_counter (_, rest) -> fun n -> data rest (CamlinternalFormatNumber.int Int_u n)
  | Scan_next_char rest -> fun c -> make_printf k (Acc_data_char (acc, c)) rest
  | Reader rest -> fun _ -> refuse "%r" rest
  | Ignored_param (ignored, rest) ->
      let count = CamlinternalFormatTyping.(arity (type_of (Ignored_param (ignored, End_of_format)))) in
      absorb count (fun () -> refuse "%_" rest)
  | Custom (arity, print, rest) -> custom arity (print ()) (data rest)

let make_iprintf k state fmt = make_printf (fun _ -> k state) End_of_acc fmt
let string_of_formatting_lit hint = CamlinternalFormatTyping.string_of_hint hint

let replay put_string put_char call flush out acc =
  let rec play = function
    | End_of_acc -> ()
    | Acc_string_literal (before, s) | Acc_data_string (before, s) -> play before; put_string out s
    | Acc_char_literal (before, c) | Acc_data_char (before, c) -> play before; put_char out c
    | Acc_delay (before, print) -> play before; call print out
    | Acc_flush before -> play before; flush out
    | Acc_formatting_lit (before, hint) -> play before; put_string out (string_of_formatting_lit hint)
    | Acc_formatting_gen (before, Acc_open_tag tag) -> play before; put_string out "@{"; play tag
    | Acc_formatting_gen (before, Acc_open_box box) -> play before; put_string out "@["; play box
    | Acc_invalid_arg (before, message) -> play before; invalid_arg message
  in
  play acc

let output_acc channel acc = replay output_string output_char ( @@ ) flush channel acc
let bufput_acc buffer acc = replay Buffer.add_string Buffer.add_char ( @@ ) ignore buffer acc

let strput_acc buffer acc =
  let call print buffer = Buffer.add_string buffer (print ()) in
  replay Buffer.add_string Buffer.add_char call ignore buffer acc

(* Formats as data. Both sides of a relation between types have one shape, so reversing and
   composing relations change nothing at run time. *)

let symm relation = retype relation
let trans first _ = retype first
let recast fmt _ = retype fmt

let type_format fmt ty =
  if CamlinternalFormatTyping.has_type fmt ty then retype fmt else raise Type_mismatch

let param_format_of_ignored_format ignored rest =
  Param_format_EBB (CamlinternalFormatTyping.reveal ignored rest)

let char_of_iconv conv = CamlinternalFormatNumber.letter_of_int_conv conv
let string_of_fmtty ty = CamlinternalFormatTyping.string_of_type ty
let string_of_fmt fmt = CamlinternalFormatTyping.to_string fmt
let open_box_of_string text = CamlinternalFormatParser.box text

let fmt_ebb_of_string ?(legacy_behavior = true) text =
  Fmt_EBB (CamlinternalFormatParser.parse ~lenient:legacy_behavior text)

let read_at_type text ty model =
  let fmt = CamlinternalFormatParser.parse ~lenient:true text in
  if CamlinternalFormatTyping.has_type fmt ty then Format (fmt, text)
  else
    failwith
      ("bad input: format type mismatch between \"" ^ String.escaped text ^ "\" and \""
     ^ String.escaped model ^ "\"")

let format_of_string_fmtty text ty = read_at_type text ty (string_of_fmtty ty)

let format_of_string_format text (Format (model, model_text)) =
  read_at_type text (CamlinternalFormatTyping.type_of model) model_text
