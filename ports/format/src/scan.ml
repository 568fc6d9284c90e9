open CamlinternalFormatBasics

type 'a reader = Scanning.t expr -> 'a expr

(* What to read, for a receiver of type ['a] that gives ['r]. *)
type ('a, 'r) plan =
  | Finish : ('r, 'r) plan
  | Skip : unit reader * ('a, 'r) plan -> ('a, 'r) plan
  | Read : 'x reader * ('a, 'r) plan -> ('x -> 'a, 'r) plan

macro refuse name = Expr.error ("Scanning cannot use " ^ name ^ ".")
macro at_most = function None -> << max_int >> | Some n -> Expr.of_int n

macro width : type x y. (x, y) padding -> int expr * (x, y) Type.eq = function
  | No_padding -> at_most None, Equal
  | Lit_padding (Left, _) -> refuse "the flag -"
  | Lit_padding (_, n) -> at_most (Some n), Equal
  | Arg_padding _ -> refuse "* as a width"

macro precision : type x y. (x, y) precision -> int expr * (x, y) Type.eq = function
  | No_precision -> at_most None, Equal
  | Lit_precision n -> at_most (Some n), Equal
  | Arg_precision -> refuse "* as a precision"

macro literal text plan =
  let expect c input =
    match c with
    | ' ' -> << Scanning.skip_blanks $input >>
    | '\n' -> << Scanning.expect_newline $input >>
    | c -> << Scanning.expect $input $(Expr.of_char c) >>
  in
  String.fold_right (fun c plan -> Skip (expect c, plan)) text plan

(* After a string or a set, [@c] names the character that ends it. *)
macro stopper : type a b c d e f. (a, b, c, d, e, f) fmt -> char option * (a, b, c, d, e, f) fmt = function
  | Formatting_lit (hint, rest) ->
    let text = CamlinternalFormat.string_of_formatting_lit hint in
    Some text.[1], String_literal (String.sub text 2 (String.length text - 2), rest)
  | Formatting_gen (Open_tag (Format (inner, _)), rest) -> Some '{', concat_fmt inner rest
  | Formatting_gen (Open_box (Format (inner, _)), rest) -> Some '[', concat_fmt inner rest
  | rest -> None, rest

macro string width stopper input =
  match stopper with
  | None -> << Scanning.word $input $width >>
  | Some c -> << Scanning.until $input $width $(Expr.of_char c) >>

macro span width set stopper input =
  let among set = << Scanning.span $input $(at_most width) $(Expr.of_string set) >> in
  match stopper with
  | None -> among set
  | Some c ->
    let others = Bytes.of_string (CamlinternalFormat.rev_char_set set) in
    CamlinternalFormat.add_in_char_set others c;
    let set = CamlinternalFormat.rev_char_set (Bytes.to_string others) in
    << let token = $(among set) in Scanning.expect_stopper $input $(Expr.of_char c); token >>

macro number : type x y n a r.
  (int expr -> int expr -> n reader) -> (x, y) padding -> (y, n -> a) precision -> (a, r) plan -> (x, r) plan =
  fun read padding digits plan ->
    match width padding, precision digits with (width, Equal), (digits, Equal) -> Read (read width digits, plan)

macro token : type x n a r. (int expr -> n reader) -> (x, n -> a) padding -> (a, r) plan -> (x, r) plan =
  fun read padding plan -> number (fun width _ -> read width) padding No_precision plan

macro integer scan conversion width _ input =
  << $scan $input $width $(Expr.of_char (CamlinternalFormat.char_of_iconv conversion)) >>

macro float kind width digits input =
  match kind with
  | Float_f | Float_e | Float_E | Float_g | Float_G -> << Scanning.decimal_float $input $width $digits >>
  | Float_h | Float_H -> << Scanning.hexadecimal_float $input $width $digits >>
  | Float_F | Float_CF -> << Scanning.ocaml_float $input $width $digits >>

macro counter which input =
  match which with
  | Char_counter -> << Scanning.chars $input >>
  | Line_counter -> << Scanning.lines $input >>
  | Token_counter -> << Scanning.tokens $input >>

(* The code takes the readers of [%r] first. *)
macro rec plan : type a c d e r. (a, Scanf.Scanning.in_channel, c, d, e, r) fmt -> ((a, r) plan -> e expr) -> d expr =
  fun format finish ->
    let before rest step = plan rest (fun later -> finish (step later)) in
    let read reader later = Read (reader, later) in
    match format with
    | End_of_format -> finish Finish
    | String_literal (text, rest) -> before rest (literal text)
    | Char_literal (c, rest) -> before rest (literal (String.make 1 c))
    | Formatting_lit (hint, rest) -> before rest (literal (CamlinternalFormat.string_of_formatting_lit hint))
    | Formatting_gen (Open_tag (Format (inner, _)), rest) -> before (concat_fmt inner rest) (literal "@{")
    | Formatting_gen (Open_box (Format (inner, _)), rest) -> before (concat_fmt inner rest) (literal "@[")
    | Flush rest -> before rest (fun later -> Skip ((fun input -> << Scanning.expect_end $input >>), later))
    | Char rest -> before rest (read (fun input -> << Scanning.char $input >>))
    | Scan_next_char rest -> before rest (read (fun input -> << Scanning.peek $input >>))
    | Caml_char rest -> before rest (read (fun input -> << Scanning.ocaml_char $input >>))
    | Caml_string (padding, rest) ->
      before rest (token (fun width input -> << Scanning.ocaml_string $input $width >>) padding)
    | Bool (padding, rest) -> before rest (token (fun _ input -> << Scanning.bool $input >>) padding)
    | String (padding, rest) ->
      let stop, rest = stopper rest in
      before rest (token (fun width -> string width stop) padding)
    | Scan_char_set (width, set, rest) ->
      let stop, rest = match rest with Formatting_lit _ -> stopper rest | _ -> None, rest in
      before rest (read (span width set stop))
    | Int (conversion, padding, digits, rest) ->
      before rest (number (integer << Scanning.int >> conversion) padding digits)
    | Int32 (conversion, padding, digits, rest) ->
      before rest (number (integer << Scanning.integer Int32.of_string_opt >> conversion) padding digits)
    | Int64 (conversion, padding, digits, rest) ->
      before rest (number (integer << Scanning.integer Int64.of_string_opt >> conversion) padding digits)
    | Nativeint (conversion, padding, digits, rest) ->
      before rest (number (integer << Scanning.integer Nativeint.of_string_opt >> conversion) padding digits)
    | Float ((_, kind), padding, digits, rest) -> before rest (number (float kind) padding digits)
    | Scan_get_counter (which, rest) -> before rest (read (counter which))
    | Reader rest -> << fun reader -> $(before rest (read (fun input -> << Scanning.with_reader $input reader >>))) >>
    | Format_arg (width, ty, rest) ->
      before rest (read (fun input -> << Scanning.format $input $(at_most width) $(Format_type.lift ty) >>))
    | Format_subst _ | Ignored_param (Ignored_format_subst _, _) ->
      refuse "%( %), whose format is only known at run time"
    | Ignored_param (ignored, rest) ->
      let (Param_format_EBB format) = CamlinternalFormat.param_format_of_ignored_format ignored rest in
      plan format (fun later -> finish (forget later))
    | Alpha _ -> refuse "%a"
    | Theta _ -> refuse "%t"
    | Custom _ -> refuse "a custom conversion"

and forget : type x a r. (x -> a, r) plan -> (a, r) plan = function
  | Read (reader, later) -> Skip ((fun input -> << ignore $(reader input) >>), later)
  | Skip _ | Finish -> invalid_arg "Scan.forget: the plan of a conversion starts by reading"

(* The receiver is applied only once everything has been read. *)
macro rec run : type a r. Scanning.t expr -> (a, r) plan -> a expr -> r expr =
  fun input plan receiver ->
    match plan with
    | Finish -> receiver
    | Skip (skip, later) -> << $(skip input); $(run input later receiver) >>
    | Read (read, later) -> << let x = $(read input) in $(run input later << $receiver x >>) >>

macro sscanf text (Format (format, _)) = <<
  let text = $text in
  $(plan format (fun plan ->
    << fun receiver -> let input = Scanning.start text in $(run <<input>> plan <<receiver>>) >>)) >>
