open CamlinternalFormatBasics

macro rec lift : type a b c d e f g h i j k l.
  (a, b, c, d, e, f, g, h, i, j, k, l) fmtty_rel -> (a, b, c, d, e, f, g, h, i, j, k, l) fmtty_rel expr = function
  | Char_ty rest -> << Char_ty $(lift rest) >>
  | String_ty rest -> << String_ty $(lift rest) >>
  | Int_ty rest -> << Int_ty $(lift rest) >>
  | Int32_ty rest -> << Int32_ty $(lift rest) >>
  | Nativeint_ty rest -> << Nativeint_ty $(lift rest) >>
  | Int64_ty rest -> << Int64_ty $(lift rest) >>
  | Float_ty rest -> << Float_ty $(lift rest) >>
  | Bool_ty rest -> << Bool_ty $(lift rest) >>
  | Alpha_ty rest -> << Alpha_ty $(lift rest) >>
  | Theta_ty rest -> << Theta_ty $(lift rest) >>
  | Any_ty rest -> << Any_ty $(lift rest) >>
  | Reader_ty rest -> << Reader_ty $(lift rest) >>
  | Ignored_reader_ty rest -> << Ignored_reader_ty $(lift rest) >>
  | Format_arg_ty (argument, rest) -> << Format_arg_ty ($(lift argument), $(lift rest)) >>
  | Format_subst_ty (left, right, rest) -> << Format_subst_ty ($(lift left), $(lift right), $(lift rest)) >>
  | End_of_fmtty -> << End_of_fmtty >>

macro rec without_readers : type a b c d e f g h i j k l x.
  (a, b, c, d, e, f, g, h, i, j, k, l) fmtty_rel -> (a, b, c, d, e, f, g, h, i, x, x, l) fmtty_rel = function
  | Char_ty rest -> Char_ty (without_readers rest)
  | String_ty rest -> String_ty (without_readers rest)
  | Int_ty rest -> Int_ty (without_readers rest)
  | Int32_ty rest -> Int32_ty (without_readers rest)
  | Nativeint_ty rest -> Nativeint_ty (without_readers rest)
  | Int64_ty rest -> Int64_ty (without_readers rest)
  | Float_ty rest -> Float_ty (without_readers rest)
  | Bool_ty rest -> Bool_ty (without_readers rest)
  | Alpha_ty rest -> Alpha_ty (without_readers rest)
  | Theta_ty rest -> Theta_ty (without_readers rest)
  | Any_ty rest -> Any_ty (without_readers rest)
  | Format_arg_ty (argument, rest) -> Format_arg_ty (argument, without_readers rest)
  | Format_subst_ty (left, right, rest) -> Format_subst_ty (left, without_readers right, without_readers rest)
  | End_of_fmtty -> End_of_fmtty
  | Reader_ty _ | Ignored_reader_ty _ -> Expr.error "The conversion %r is for scanning, and cannot be printed."
