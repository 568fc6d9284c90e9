open CamlinternalFormatBasics

type ('b, 'c) piece =
  | Constant of string
  | Verbatim of string expr
  | Converted of Text.t
  | Call of ('b expr -> 'c expr)
  | Flush_output
  | Hint of formatting_lit
  | Box of ('b, 'c) piece list
  | Tag of ('b, 'c) piece list

type ('b, 'c) delay = { delay : 'a 'r. ('a, 'b, 'c, 'r) format4 expr -> (('b -> 'c) -> 'r) expr -> 'a expr }

macro with_width : type x y. (x, y) padding -> (Text.padding -> y expr) -> x expr =
  fun padding next ->
    match padding with
    | No_padding -> next None
    | Lit_padding (side, width) -> next (Some (side, Known width))
    | Arg_padding side -> << fun width -> $(next (Some (side, Given <<width>>))) >>

macro with_precision : type x y. (x, y) precision -> (Text.amount option -> y expr) -> x expr =
  fun precision next ->
    match precision with
    | No_precision -> next None
    | Lit_precision digits -> next (Some (Known digits))
    | Arg_precision -> << fun precision -> $(next (Some (Given <<precision>>))) >>

macro number convert padding precision next =
  with_width padding (fun padding ->
    with_precision precision (fun precision -> << fun x -> $(next (Converted (convert padding precision <<x>>))) >>))

macro string convert padding next =
  with_width padding (fun padding -> << fun s -> $(next (convert padding <<s>>)) >>)

macro plain padding s =
  match padding with None -> Verbatim s | Some _ -> Converted (Text.pad padding (Text.of_segments [ Copy s ]))

macro quoted quote escaped = Text.concat [ Text.literal quote; Text.of_string escaped; Text.literal quote ]
macro escaped padding s = Converted (Text.pad padding (quoted "\"" << String.escaped $s >>))
macro character next = << fun c -> $(next (Converted (Text.of_segments [ Byte <<c>> ]))) >>
macro scanning_only name = Expr.error ("The conversion " ^ name ^ " is for scanning, and cannot be printed.")

(* [seen] is in reverse. *)
macro rec walk : type a b c d e f.
  (b, c) delay -> (a, b, c, d, e, f) fmt -> (b, c) piece list -> ((b, c) piece list -> f expr) -> a expr =
  fun how format seen finish ->
    let before rest piece = walk how rest (piece :: seen) finish in
    match format with
    | End_of_format -> finish (List.rev seen)
    | String_literal (text, rest) -> before rest (Constant text)
    | Char_literal (c, rest) -> before rest (Constant (String.make 1 c))
    | Char rest -> character (before rest)
    | Scan_next_char rest -> character (before rest)
    | Caml_char rest -> << fun c -> $(before rest (Converted (quoted "'" << Char.escaped c >>))) >>
    | String (padding, rest) -> string plain padding (before rest)
    | Caml_string (padding, rest) -> string escaped padding (before rest)
    | Bool (padding, rest) ->
      with_width padding (fun padding ->
        << fun b -> $(before rest (Converted (Text.pad padding (Text.of_string << string_of_bool b >>)))) >>)
    | Int (conversion, padding, precision, rest) ->
      number (Number.integer Plain conversion) padding precision (before rest)
    | Int32 (conversion, padding, precision, rest) ->
      number (Number.integer Of_32_bits conversion) padding precision (before rest)
    | Int64 (conversion, padding, precision, rest) ->
      number (Number.integer Of_64_bits conversion) padding precision (before rest)
    | Nativeint (conversion, padding, precision, rest) ->
      number (Number.integer Native conversion) padding precision (before rest)
    | Float (conversion, padding, precision, rest) -> number (Number.float conversion) padding precision (before rest)
    | Scan_get_counter (_, rest) -> number (Number.integer Plain Int_u) No_padding No_precision (before rest)
    | Alpha rest -> << fun print value -> $(before rest (Call (fun out -> << print $out value >>))) >>
    | Theta rest -> << fun print -> $(before rest (Call (fun out -> << print $out >>))) >>
    | Flush rest -> before rest Flush_output
    | Formatting_lit (hint, rest) -> before rest (Hint hint)
    | Formatting_gen (Open_box (Format (description, _)), rest) ->
      walk how description [] (fun description -> before rest (Box description))
    | Formatting_gen (Open_tag (Format (description, _)), rest) ->
      walk how description [] (fun description -> before rest (Tag description))
    | Format_arg (_, ty, rest) ->
      << fun (_ : _ format6) -> $(before rest (Constant (CamlinternalFormat.string_of_fmtty ty))) >>
    | Format_subst (_, ty, rest) ->
      let ty = Format_type.lift (Format_type.without_readers ty) in
      << fun (Format (given, source)) ->
         $(how.delay << Format (CamlinternalFormat.recast given $ty, source) >>
             << fun print -> $(before rest (Call (fun out -> << print $out >>))) >>) >>
    | Reader _ -> scanning_only "%r"
    | Scan_char_set _ -> scanning_only "%["
    | Ignored_param _ -> scanning_only "%_"
    | Custom _ -> Expr.error "A custom conversion cannot be staged."

macro collect how (Format (format, _)) finish = walk how format [] finish

macro rec without_layout pieces =
  pieces |> List.concat_map (function
    | Hint hint -> [ Constant (CamlinternalFormat.string_of_formatting_lit hint) ]
    | Box description -> Constant "@[" :: without_layout description
    | Tag description -> Constant "@{" :: without_layout description
    | piece -> [ piece ])

macro text_of = function
  | Constant text -> Some (Text.literal text)
  | Verbatim text -> Some (Text.of_segments [ Copy text ])
  | Converted text -> Some text
  | Call _ | Flush_output | Hint _ | Box _ | Tag _ -> None
