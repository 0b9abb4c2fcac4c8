// One station's work instructions. Users' text arrives as JSON strings, so it is never markup.
#let data = json("data.json")
#let dark = rgb("#1F3A5F")
#let faint = rgb("#55606D")
#let rule = 0.5pt + rgb("#BFC5CC")

#set document(title: data.title, date: none)
#set text(font: ("DejaVu Sans", "Noto Sans CJK JP"), size: 9.5pt, ligatures: false)
#set page(
  paper: "a4",
  margin: (x: 12mm, top: 19mm, bottom: 14mm),
  header: text(size: 9pt, grid(
    columns: (1fr, auto), column-gutter: 8mm, inset: (bottom: 2mm), stroke: (bottom: 1pt + dark),
    data.product, strong(data.station),
  )),
  footer: context text(size: 8pt, fill: faint)[
    #data.time #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading: set text(fill: dark)
// A direction keeps its sign at the end of a line.
#show regex("\\B[-+][xyz]\\b"): box
// A long name without spaces may break after an underscore, or where it must.
#show regex("[!-~]{26,}"): word => word.text.matches(regex("[^_]{0,21}.")).map(piece => box(piece.text)).join()

#grid(
  columns: (1fr, auto), column-gutter: 5mm,
  {
    heading(level: 1, data.station)
    par(data.time)
    for note in data.notes { par(text(size: 8.5pt, fill: faint, note)) }
    heading(level: 2, "Tools")
    if data.tools.len() == 0 { "None listed." } else { list(..data.tools) }
  },
  if data.picture != none { image(data.picture, width: 62mm) },
)

#heading(level: 2, "Parts to pick, for one product")
#if data.picks.len() == 0 { "None listed." } else {
  set table.cell(breakable: data.picks.any(pick => pick.long))
  table(
    columns: (auto, 19mm, 3fr, 2fr, 24mm), stroke: rule, align: horizon, inset: 1.4mm,
    table.header(..("", "Quantity", "Name", "Part number", "Steps").map(
      title => table.cell(fill: dark, text(fill: white, weight: "bold", size: 8.5pt, title)),
    )),
    ..data.picks.map(pick => (
      if pick.picture != none { image(pick.picture, width: 16mm) } else { "" },
      align(center, strong(pick.quantity)),
      { pick.name; if pick.description != "" { linebreak(); text(size: 8pt, fill: faint, pick.description) } },
      pick.number,
      pick.steps,
    )).flatten(),
  )
}

#heading(level: 2, "Steps")
#for step in data.steps {
  let words = {
    set par(spacing: 2.6mm)
    box(fill: dark, inset: 1.6mm, baseline: 1.6mm, text(fill: white, weight: "bold", size: 12pt, step.steps))
    h(1fr)
    text(fill: faint, step.time)
    par(text(size: 11pt, step.text))
    for line in step.details { par(line) }
    for (label, value) in step.facts { par[#strong(label): #value] }
    for caution in step.cautions {
      block(fill: rgb("#FFF2CC"), stroke: (left: 3pt + rgb("#E0A800")), inset: 2mm, width: 100%, spacing: 2mm, caution)
    }
  }
  block(
    breakable: step.long, stroke: (top: rule), inset: (y: 1.5mm), spacing: 0pt, width: 100%,
    if step.picture == none { pad(y: 1mm, words) } else {
      grid(columns: (87mm, 1fr), column-gutter: 4mm, image(step.picture), pad(top: 1mm, words))
    },
  )
}
