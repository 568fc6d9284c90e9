let rec pattern random depth =
  let pick = Seeded.pick random in
  let parts separator =
    String.concat separator (Seeded.list (Seeded.between random 2 3) (fun () -> pattern random (depth - 1)))
  in
  match if depth = 0 then 0 else Seeded.below random 8 with
  | 0 -> pick [ "a"; "a"; "b"; "b"; "c"; "."; "[ab]"; "[^a]"; "[b-c1]"; {|\d|}; {|\W|}; {|\.|}; "^"; "$"; "()" ]
  | 1 | 2 | 3 -> parts ""
  | 4 | 5 -> "(" ^ parts "|" ^ ")"
  | _ ->
    let inside = pattern random (depth - 1) in
    "(?:" ^ inside ^ ")" ^ pick [ "*"; "*"; "+"; "?"; "{2}"; "{0,2}"; "{2,}" ]

let patterns () =
  let random = Seeded.make 1968 in
  Seeded.list 120 (fun () -> pattern random (Seeded.between random 1 3))
