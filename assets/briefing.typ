// The briefing as a PDF. All of its text arrives as strings, which Typst never reads as markup.
#let briefing = json(bytes(sys.inputs.briefing))
#let (ink, grey, accent, rule) = ("#23201d", "#6b665f", "#b93d12", "#e0dcd5").map(rgb)
#let sans = "DejaVu Sans"
#let small(body) = text(font: sans, size: 7pt, fill: grey, body)
#let kicker(body) = block(sticky: true, below: 6pt, text(font: sans, size: 7.5pt, weight: "bold", fill: accent, body))
#let banner(fill, body) = block(fill: rgb(fill), inset: 6pt, width: 100%, text(font: sans, size: 7.5pt, body))

#set document(title: briefing.title)
#set page(
  paper: briefing.paper,
  margin: (x: 0.75in, top: 0.6in, bottom: 0.7in),
  footer: context small[#briefing.footer #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#set text(font: ("Libertinus Serif", sans), size: 10.5pt, fill: ink, ligatures: false)
#set par(leading: 0.55em, spacing: 0.8em)
#show heading: set block(above: 0pt, below: 8pt)
#show heading.where(level: 1): set text(size: 19pt)
#show heading.where(level: 2): set text(size: 13pt)
#show briefing.link.text: it => link(briefing.link.address, text(fill: rgb("#1d569c"), underline(it)))
// A word too long for its column may break anywhere.
#show regex("[[:graph:]\p{Latin}\p{Greek}\p{Cyrillic}]{26,}"): it => it.text.clusters().map(box).join()

#let tabulate(given, padding) = {
  set text(font: sans, size: 7pt)
  table(
    columns: given.shares.map(share => share * 1fr),
    align: (x, y) => (if given.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + grey } else { 0.4pt + rule }),
    inset: (x: 4pt, y: padding),
    table.header(..given.columns.map(strong)),
    ..given.rows.flatten(),
  )
}

#let picture(given) = block(breakable: false, {
  image(given.file, width: 100%, alt: given.caption)
  v(-4pt)
  small(given.caption)
})

// A page may end before a finding's wide picture, or after it, and nowhere else within the finding.
#let present(finding, tight: false) = {
  let words = {
    kicker(finding.topic)
    heading(level: 2, if tight { text(size: 11.5pt, finding.title) } else { finding.title })
    let apart = finding.beside or not (tight or finding.pictures != () or finding.table != none)
    if apart { finding.text.map(par).join() } else if finding.text != () { par(finding.text.join(" ")) }
  }
  let method = if finding.method != "" { par(small(finding.method)) }
  let rows = if finding.table != none { tabulate(finding.table, if tight { 2.6pt } else { 3.6pt }) }
  let whole = block.with(breakable: false, width: 100%)
  whole(above: if tight { 10pt } else { 18pt }, if finding.beside {
    grid(columns: (1fr, briefing.map_inches * 1in), gutter: 14pt, words + method, picture(finding.pictures.first()))
  } else if finding.pictures != () {
    words
  } else {
    words + rows + method
  })
  if finding.pictures != () and not finding.beside {
    whole(grid(columns: finding.pictures.map(_ => 1fr), gutter: 6pt, ..finding.pictures.map(picture)) + method)
  }
  if finding.pictures != () and rows != none { whole(rows) }
}

#heading(level: 1, briefing.title)
#block(above: 9pt, below: 7pt, small(briefing.subtitle))
#line(length: 100%, stroke: 1.2pt + accent)
#if briefing.simulated != "" { banner("#f0c419", strong(briefing.simulated)) }
#if briefing.warnings != () { banner("#fdf6dc", briefing.warnings.join(" ")) }
#if briefing.summary != () {
  v(4pt)
  kicker[In short]
  enum(spacing: 0.7em, ..briefing.summary)
}
#for finding in briefing.sheet { present(finding, tight: true) }
#if briefing.notes != "" {
  block(above: 12pt, stroke: (left: 2pt + rule), inset: (left: 9pt, y: 2pt), briefing.notes)
}
#for finding in briefing.findings { present(finding) }
#block(above: 18pt, {
  kicker[Data, credits and settings]
  for paragraph in briefing.sources { par(small(paragraph)) }
  block(fill: rgb("#f6f4f0"), inset: 5pt, width: 100%, text(font: "DejaVu Sans Mono", size: 6.5pt, briefing.command.split(" ").map(word => if word.len() < 80 { box(word) } else { word }).join(" ")))
})
