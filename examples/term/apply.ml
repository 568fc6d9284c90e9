(* [~Term] is Term at compile time, with a counter of its own. *)
macro apply () =
  let f = ~Term.fresh () in
  let x = ~Term.fresh () in
  ~Term.(Lam (f, Lam (x, App (Var f, Var x))))

macro rec lift (term : ~Term.t) =
  match term with
  | Var v -> << Term.Var $(Expr.of_int v) >>
  | Lam (v, body) -> << Term.Lam ($(Expr.of_int v), $(lift body)) >>
  | App (f, a) -> << Term.App ($(lift f), $(lift a)) >>
