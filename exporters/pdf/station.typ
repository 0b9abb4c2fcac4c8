// One station's manual; see manual.py. Users' text arrives as JSON strings, so it is never markup.
#let data = json("manual.json")
#let setting = json("setting.json")
#let labels = data.labels
#let dark = rgb("#1F3A5F")
#let faint = rgb("#55606D")
#let pale = rgb("#E9EEF5")
#let rule = 0.5pt + rgb("#BFC5CC")
#let width = 186mm // between the margins
#let long = 700 // bytes; an entry with more may run over a page

#let cut(words) = {
  let letters = words.clusters()
  if letters.len() <= 90 { words } else { (..letters.slice(0, 60), "…", ..letters.slice(-28)).join() }
}
#let picture(place, ..size) = image(setting.files.at(place), fit: "contain", ..size)
#let balloon(item) = box(
  stroke: 0.07em + black, radius: 1em, fill: white, outset: (y: 0.3em), inset: (x: 0.05em),
  box(
    width: if item.len() < 3 { 1.3em } else { auto }, inset: (x: if item.len() < 3 { 0em } else { 0.3em }),
    align(center + horizon, text(size: if item.len() < 2 { 0.78em } else { 0.68em }, weight: "bold", fill: black, item)), height: 0.73em,
  ),
)
#let phrase(runs) = for (run, is-item) in runs {
  // A balloon stays on the line of its name, and a figure beside its ×.
  if is-item { balloon(run) } else { run.replace(regex(" $"), "\u{a0}").replace(" × ", "\u{a0}×\u{a0}") }
}
#let bulk(strings) = strings.map(each => each.len() + 50 * each.matches("\n").len()).sum(default: 0)

#set document(title: (data.product, data.station).filter(each => each != "").join(": "), date: none)
#set text(font: ("DejaVu Sans", "Noto Sans CJK JP"), size: 9.5pt, ligatures: false)
#set text(lang: setting.language, region: setting.region)
#set page(
  paper: "a4",
  margin: (x: 12mm, top: 17mm, bottom: 13mm),
  header: text(size: 9pt, grid(
    columns: (1fr, auto), inset: (x, _) => (bottom: 2mm, left: x * 8mm), stroke: (bottom: 1pt + dark),
    cut(data.product), strong(cut(data.station)),
  )),
  header-ascent: 2mm,
  footer: context text(size: 8pt, fill: faint, {
    data.time
    h(1fr)
    labels.page.replace("{page}", str(here().page())).replace("{pages}", str(counter(page).final().first()))
  }),
)
#show heading: set text(fill: dark)
#show regex("\\p{Han}+"): set text(lang: setting.han) if setting.han != none
// A long name without spaces may break after an underscore, or where it must.
#show regex("[!-~]{22,}"): word => word.text.matches(regex("[^_]{0,17}.")).map(piece => box(piece.text)).join()

#let workpieces(title, figures, height) = if figures.len() > 0 {
  heading(level: 2, title)
  let across = calc.min(figures.len(), 3)
  grid(
    columns: (1fr,) * across, gutter: 3mm, align: center,
    ..figures.map(each => block(breakable: false, {
      if each.picture != none { picture(each.picture, width: 100%, height: calc.min(height, width / across / 1.4)) }
      block(above: 2mm, text(size: 10pt, phrase(each.caption)))
    })),
  )
}

#let label-of(bin, between: none) = {
  set par(spacing: 1.6mm, leading: 0.45em)
  par(text(size: 12pt, { if bin.item != "" { balloon(bin.item); h(2mm) }; strong(bin.quantity) }))
  block(above: 2.4mm, text(size: 9pt, bin.name))
  between
  for line in bin.details { par(text(size: 7.5pt, fill: faint, line)) }
}

#let bins(all, across, body) = grid(
  columns: (1fr,) * across, inset: 2mm,
  ..all.map(bin => grid.cell(stroke: rule, breakable: bulk((bin.name, ..bin.details)) > long / 2, body(bin))),
)

#let ruler = block(sticky: true, grid(
  columns: 2, column-gutter: 4mm, align: horizon,
  stack(dir: ltr, ..range(int(setting.ruler / 10)).map(
    k => rect(width: 10mm, height: 2.5mm, stroke: 0.3pt, fill: if calc.even(k) { black } else { white }),
  )),
  text(size: 8.5pt, fill: faint, labels.ruler),
))

#let takes(card) = block(fill: pale, radius: 1.5mm, inset: 1.2mm, par(leading: 1mm, for each in card.takes {
  box(fill: white, radius: 1mm, inset: (x: 1mm, top: 0.5mm, bottom: 2mm), align(center, stack(
    spacing: 1.6mm,
    if each.picture != none { picture(each.picture, width: 16mm, height: 12mm) },
    text(size: 10pt)[#strong[#each.count ×] #balloon(each.item)],
  )))
  h(1mm, weak: true)
}))

#let words(card) = {
  set par(spacing: 3mm)
  grid(
    columns: (auto, 1fr), column-gutter: 3mm, align: (top, top + right),
    text(size: 24pt, weight: "bold", fill: dark, str(card.number)),
    text(size: 7.5pt, fill: faint, card.reference),
  )
  if card.picture != none and card.takes.len() > 0 { takes(card) }
  par(text(size: 11.5pt, phrase(card.text)))
  for line in card.details { par(phrase(line)) }
  if card.tools.len() > 0 or card.torque != "" {
    block(stroke: 0.8pt + dark, radius: 1.5mm, inset: 2mm, width: 100%, {
      set par(spacing: 2mm)
      for tool in card.tools { par(tool) }
      if card.torque != "" { par[#labels.torque #h(1mm) #text(size: 12pt, strong(card.torque))] }
    })
  }
  if card.note != "" { par(card.note) }
  for caution in card.cautions {
    block(fill: rgb("#FFF2CC"), stroke: (left: 3pt + rgb("#E0A800")), inset: 2mm, width: 100%, spacing: 2mm)[⚠ #phrase(caution)]
  }
}

#let step(card) = {
  let runs = (card.text, ..card.details, ..card.cautions).flatten().filter(each => type(each) == str)
  block(
    breakable: bulk((..runs, ..card.tools, card.note, card.torque, card.reference)) + 30 * card.takes.len() > long,
    stroke: (bottom: rule), inset: (y: 2mm), spacing: 0pt, width: 100%,
    if card.picture == none { pad(y: 1mm, words(card)) } else {
      grid(columns: (1fr, 113mm), column-gutter: 3mm, pad(top: 1mm, words(card)), picture(card.picture, width: 113mm, height: 80mm))
    },
  )
}

#let opening(chapter) = block(sticky: true, breakable: false, width: 100%, above: 2mm, below: 0pt, fill: pale, inset: 2.5mm, {
  let title = heading(level: 2, phrase(chapter.title))
  if chapter.result == none { title } else {
    grid(
      columns: (1fr, auto), column-gutter: 3mm, align: horizon,
      { show heading: set text(size: 15pt); title },
      block(fill: white, { picture(chapter.result, width: 107mm, height: 76mm); place(top + left, pad(2mm, text(fill: faint, labels.result))) }),
    )
  }
})

#v(2mm)
#heading(level: 1, text(size: 20pt, data.station))
#par(data.time)
#for note in data.notes { par(text(size: 8.5pt, fill: faint, note)) }
#workpieces(labels.arrives, data.arrives, 55mm)

#heading(level: 2, labels.picks)
#let small = data.bins.filter(bin => bin.true_width != none)
#let large = data.bins.filter(bin => bin.true_width == none)
#if data.bins.len() == 0 { labels.nothing }
#if large.len() > 0 {
  bins(large, 3, bin => if bin.picture == none { label-of(bin) } else {
    grid(columns: (20mm, 1fr), column-gutter: 2mm, picture(bin.picture, width: 20mm, height: 16mm), label-of(bin))
  })
}
#if small.len() > 0 {
  heading(level: 3, labels.true_size + " (1:1)")
  ruler
  let widest = calc.max(..small.map(bin => bin.true_width)) * 1mm
  bins(small, calc.clamp(calc.floor(width / (widest + 4mm)), 1, 4), bin => {
    label-of(bin, between: block(spacing: 2mm, picture(bin.picture, width: bin.true_width * 1mm)))
  })
}

#heading(level: 2, labels.tools)
#if data.tools.len() == 0 { labels.nothing } else { list(..data.tools) }

#if setting.files.len() > 0 { pagebreak() } else { v(4mm) }
#for chapter in data.chapters {
  if chapter.title.len() > 0 { opening(chapter) }
  for card in chapter.cards { step(card) }
}
#workpieces(labels.leaves, data.leaves, 70mm)
