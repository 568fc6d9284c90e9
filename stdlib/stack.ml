type 'a t = { mutable items : 'a list; mutable length : int }

exception Empty

let create () = { items = []; length = 0 }
let clear stack = stack.items <- []; stack.length <- 0
let copy stack = { stack with items = stack.items }
let length stack = stack.length
let is_empty stack = stack.length = 0
let push item stack = stack.items <- item :: stack.items; stack.length <- stack.length + 1
let top stack = match stack.items with [] -> raise Empty | item :: _ -> item

let pop stack =
  match stack.items with
  | [] -> raise Empty
  | item :: rest -> stack.items <- rest; stack.length <- stack.length - 1; item

let top_opt stack = if is_empty stack then None else Some (top stack)
let pop_opt stack = if is_empty stack then None else Some (pop stack)
let drop stack = ignore (pop stack)
let iter f stack = List.iter f stack.items
let fold f acc stack = List.fold_left f acc stack.items
let to_seq stack = List.to_seq stack.items
let add_seq stack seq = Seq.iter (fun item -> push item stack) seq
let of_seq seq = let stack = create () in add_seq stack seq; stack
