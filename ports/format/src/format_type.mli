(** The types of the formats that [%{ %}] and [%( %)] take as arguments. *)

open CamlinternalFormatBasics

macro lift :
  ('a, 'b, 'c, 'd, 'e, 'f, 'g, 'h, 'i, 'j, 'k, 'l) fmtty_rel ->
  ('a, 'b, 'c, 'd, 'e, 'f, 'g, 'h, 'i, 'j, 'k, 'l) fmtty_rel expr

(** Shows the type checker that there is no [%r], or else stops with an error. *)
macro without_readers :
  ('a, 'b, 'c, 'd, 'e, 'f, 'g, 'h, 'i, 'j, 'k, 'l) fmtty_rel ->
  ('a, 'b, 'c, 'd, 'e, 'f, 'g, 'h, 'i, 'x, 'x, 'l) fmtty_rel
