exception Finally_raised of exn

external id : 'a -> 'a = "%identity"

let const x _ = x
let compose f g x = f (g x)
let flip f x y = f y x
let negate p x = not (p x)

let protect ~finally work =
  let finish () = try (finally () : unit) with problem -> raise (Finally_raised problem) in
  match work () with
  | result -> finish (); result
  | exception problem -> finish (); raise problem
