// Sets the blocks of document.py. Every text arrives as a string, so none is ever read as markup.
#let data = json(bytes(sys.inputs.data))
#let blue = rgb("1F4E79")
#let rule = 0.4pt + luma(170)

#set document(title: data.title, author: data.author)
#set text(size: 9.5pt, lang: "en", hyphenate: false, ligatures: false, number-width: "tabular")
#set par(spacing: 0.7em, leading: 0.5em)
#set page(
  paper: data.paper,
  margin: (x: 16mm, top: 28mm, bottom: 14mm),
  header-ascent: 4mm,
  header: context {
    set text(size: 8pt)
    let pages = "Page " + str(counter(page).get().first()) + " of " + str(counter(page).final().first())
    let field(label, value) = block(height: 11.5mm, clip: true, width: 100%, inset: (top: 1mm))[#text(fill: luma(100), label)\ #value]
    table(
      columns: (3fr, 1.3fr, 1.3fr, 1.1fr, 0.8fr, 1.2fr),
      stroke: rule,
      align: top + left,
      inset: (x: 3pt, y: 1pt),
      ..data.fields.map(pair => field(..pair)),
      field("GeoRisk XL " + data.version, pages),
    )
  },
)
#set table.cell(breakable: false)
#show heading: set text(fill: blue)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt)

#let shape(item) = {
  let at(point) = (point.at(0) * 1mm, point.at(1) * 1mm)
  let colour = rgb(item.colour)
  if item.kind == "text" {
    let (x, y) = at(item.points.first())
    let shift = (left: 0mm, center: -60mm, right: -120mm).at(item.anchor)
    let side = (left: left, center: center, right: right).at(item.anchor)
    place(dx: x + shift, dy: y - 3mm, box(width: 120mm, height: 6mm, align(side + horizon, text(size: item.size * 1pt, fill: colour, item.text))))
  } else if item.kind == "area" {
    place(polygon(fill: colour, stroke: if item.size > 0 { item.size * 1pt + luma(40) }, ..item.points.map(at)))
  } else {
    let (first, ..rest) = item.points.map(at)
    let pen = (paint: colour, thickness: item.size * 1pt, dash: if item.kind == "dashed" { "dashed" })
    place(curve(stroke: pen, curve.move(first), ..rest.map(curve.line)))
  }
}

#let grid-of(item) = {
  set text(size: item.size * 1pt)
  let cell(value) = if value in ("PASS", "FAIL", "NOT CHECKED") {
    text(weight: "bold", fill: if value == "PASS" { rgb("1E6B30") } else { rgb("C00000") }, value)
  } else { value }
  let line-of(row) = if row.len() == 1 { (table.cell(colspan: item.widths.len(), align: left, row.first()),) } else { row.map(cell) }
  table(
    columns: item.widths.map(width => if width == 0 { auto } else { width * 1fr }),
    align: item.sides.clusters().map(side => if side == "r" { right } else { left }),
    stroke: (x: none, y: 0.3pt + luma(215)),
    inset: (x: 3pt, y: 2.4pt),
    ..if item.header.len() > 0 { (table.header(..item.header.map(title => table.cell(fill: rgb("DDEBF7"), strong(title)))),) },
    ..item.rows.map(line-of).flatten(),
  )
}

#for item in data.blocks {
  if item.type == "Heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, item.text)
  } else if item.type == "Text" {
    par(text(size: item.size * 1pt, item.text))
  } else if item.type == "Points" {
    list(spacing: 0.6em, ..item.texts)
  } else if item.type == "Verdict" {
    let (ink, ground) = if item.word == "PASS" { ("1E6B30", "E2EFDA") } else { ("C00000", "FCE4D6") }
    block(width: 100%, inset: 6pt, fill: rgb(ground))[#text(size: 12pt, weight: "bold", fill: rgb(ink), item.word) #h(4mm) #item.text]
  } else if item.type == "Table" {
    grid-of(item)
  } else {
    align(center, block(width: item.width * 1mm, height: item.height * 1mm, breakable: false, align(left, item.shapes.map(shape).join())))
  }
}
