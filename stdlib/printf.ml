let run k (CamlinternalFormatBasics.Format (fmt, _)) =
  CamlinternalFormat.make_printf k CamlinternalFormat.End_of_acc fmt

let kfprintf k channel format = run (fun acc -> CamlinternalFormat.output_acc channel acc; k channel) format
let kbprintf k buffer format = run (fun acc -> CamlinternalFormat.bufput_acc buffer acc; k buffer) format

let ksprintf k format =
  let finish acc =
    let buffer = Buffer.create 64 in
    CamlinternalFormat.strput_acc buffer acc;
    k (Buffer.contents buffer)
  in
  run finish format

let ikfprintf k out format = run (fun _ -> k out) format
let ikbprintf = ikfprintf
let fprintf channel format = kfprintf ignore channel format
let bprintf buffer format = kbprintf ignore buffer format
let ifprintf out format = ikfprintf ignore out format
let ibprintf = ifprintf
let printf format = fprintf stdout format
let eprintf format = fprintf stderr format
let sprintf format = ksprintf (fun text -> text) format
let kprintf = ksprintf
