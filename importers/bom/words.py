"""The words that BOMs use, in the languages that we read."""

import re
import unicodedata

_SPELT = str.maketrans({"#": "no", "°": "o", "ı": "i"})


def word_key(text: str) -> str:
    """A word without case, accents, blanks or punctuation."""
    text = unicodedata.normalize("NFKD", text.translate(_SPELT)).casefold()
    return "".join(letter for letter in text if letter.isalnum())


def _keys(words: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word_key(word) for word in words.split(",")))


# Where two columns fit one field, the word that stands earlier wins.
HEADERS = {
    "part_number": _keys("""child part number, child number, child item, component number,
        component no, component code, component reference, component part number, component ipn,
        part ipn, ipn, internal part number, part number, part no, part num, part nr, partnr,
        pn, part id, part code, item code, item id, material number, article number, article no,
        internal reference, product reference, stock number, stock code, product code, sku,
        teilenummer, teilenr,
        teil nr, bauteilnummer, artikelnummer, artikelnr, art nr, sachnummer, sachnr,
        materialnummer, materialnr, komponentennummer, identnummer, ident nr, numéro de pièce,
        no de pièce, no pièce, référence pièce, code article, référence article, número de pieza,
        no de pieza, número de parte, no de parte, referencia, código, codice, no da peça,
        número da peça, numer części, nr części, č. dílu, číslo dílu, parça numarası,
        onderdeelnummer, 품번, 부품번호, обозначение, артикул, номер детали, код, 零件号, 零件编号,
        零件代号, 物料编码, 物料编号, 物料号, 物料代码, 料号, 料號, 子件编码, 代号, 图号, 品番,
        部品番号, 部品コード, 品目コード, 図番, drawing number, drawing no, document number,
        zeichnungsnummer, zeichnungsnr, child, code, reference, ref"""),
    "name": _keys("""child name, child part name, component name, part name, item name, name,
        product name, title, benennung, bezeichnung, teilename, bauteilname, artikelbezeichnung,
        artikelname, désignation, nom, nom de la pièce, nom de pièce, libellé, nombre,
        nombre de pieza, nombre de la pieza, denominación, designación, nome, наименование,
        название, имя, 名称, 名稱, 零件名称, 物料名称, 子件名称, 品名, 部品名, 部品名称, 品目名,
        rev name, revision name, object name, benaming, naam, benämning, namn, nazwa, název, 품명,
        부품명, file name, sw-file name, dateiname, document name"""),
    "file_name": _keys("""file name, sw-file name, dateiname, sw-dateiname, nom de fichier,
        nombre de archivo, имя файла, 文件名, ファイル名, cad name, cad file, model name"""),
    "description": _keys("""component description, child description, description,
        part description, item description, desc, materialkurztext, material description,
        object description, beschreibung, kurztext,
        objektkurztext, descripción, descrizione, описание, 描述, 说明, 规格, 规格型号, 説明, 仕様,
        descrição, omschrijving, beskrivning, opis, popis, tanım, 설명, 규격, nomenclature"""),
    "quantity": _keys("""quantity per, qty per, quantity per assembly, qty per assembly,
        qty per assy, qty per parent, qty per unit, component quantity, component qty, quantity,
        qty required, quantity required, qty needed, quantity needed, qty req, no req'd,
        product qty, qty, qnty, quant, menge, anzahl, stückzahl, anz, quantité, qté, cantidad, cant,
        ctd, quantità, qtà, quantidade, qtd, aantal, количество, кол-во, кол, 数量, 數量, 用量,
        单位用量, 個数, 員数, antal, ilość, množství, počet, miktar, mikt, adet, 수량, item qty,
        item quantity, count, pcs, pieces, stück, stk, nb, amount"""),
    "unit": _keys("""unit of measure, uom, base unit, unit, units, um, un, einheit, mengeneinheit,
        me, unité, unidad, unidades, ед изм, единица измерения, ед, 单位, 單位, 単位, unit qty,
        component unit, product unit of measure, unit of measure code"""),
    "level": _keys("""level, bom level, lvl, lev, lv, structure level, explosion level, indent,
        depth, ebene, stufe, strukturstufe, niveau, nivel, livello, уровень, 层级, 层次, 级别, 階層,
        レベル, auflösungsstufe"""),
    "item": _keys("""item no, item number, item, pos, position, pos nr, positionsnummer, objekt,
        find number, find no, lfd nr, repère, rep, no article, no d'article, no de elemento,
        elemento, posición, поз, позиция, no п/п, 序号, 项目号, 項番, 番号, 照合番号, nr, no,
        line, index, no do item, stuknr, nr elementu, č. položky, öğe no"""),
    "parent": _keys("""parent part number, parent number, parent part no, parent pn, parent item,
        parent part ipn, parent ipn, assembly ipn, parent item number, parent item code,
        parent id, parent bom reference, assembly part number, assembly number, parent, parent part,
        parent name, parent assembly, next assembly, übergeordnet, übergeordnete baugruppe,
        oberbaugruppe, ensemble parent, padre, conjunto padre, родитель, куда входит, 父件,
        父件编码, 父项, 親品番, 親部品"""),
    "structure": _keys("""bom structure, make/buy, make or buy, procurement type, procurement,
        stücklistenstruktur, beschaffungsart, structure de la nomenclature,
        estructura de la lista de materiales, структура спецификации, bom 表结构, 部品表構成"""),
    "configuration": _keys("""configuration, configuration name, sw-configuration name, config,
        konfiguration, konfigurationsname, configuración, конфигурация, 配置"""),
    "time": _keys("""assembly time, task time, operation time, time, time each, time per piece,
        time per part, standard time, duration, montagezeit, zeit, dauer, temps de montage, temps,
        durée, tiempo de montaje, tiempo, duración, время сборки, время, 装配时间, 工时, 时间,
        組立時間, 作業時間, 時間, 工数"""),
    "tools": _keys("""tools, tool, required tools, werkzeug, werkzeuge, outil, outils, outillage,
        herramienta, herramientas, инструмент, инструменты, 工具"""),
    "stations": _keys("""allowed stations, stations, station, workstation, workstations, stationen,
        arbeitsplatz, poste, postes, estación, estaciones, puesto, станция, станции, пост,
        рабочее место, 工位, ステーション"""),
    "predecessors": _keys("""predecessors, predecessor, after, depends on, vorgänger,
        prédécesseurs, prédécesseur, predecesores, predecesor, предшественники, 紧前工序, 前置,
        先行作業, 先行"""),
    "notes": _keys("""assembly notes, instructions, instruction, notes, note, comments, comment,
        remarks, remark, hinweis, hinweise, bemerkung, bemerkungen, kommentar, anmerkung, remarque,
        remarques, commentaire, commentaires, notas, nota, observaciones, comentarios, примечание,
        примечания, комментарий, 备注, 備考, 備註"""),
    "torque": _keys("""torque, tightening torque, drehmoment, anzugsmoment, anziehdrehmoment,
        couple, couple de serrage, par, par de apriete, момент, момент затяжки, 扭矩, トルク,
        締付トルク"""),
    "material": _keys("""material, material name, sw-material, material type, raw material, matl,
        werkstoff, matière, matériau, matériaux, materiale, materiaal, materiał, malzeme, материал,
        марка материала, 材料, 材质, 材質, 재질, 재료"""),
    "mass_unit": _keys("""weight unit, mass unit, unit of weight, unit of mass, weight uom,
        mass uom, gewichtseinheit, unité de poids, unidad de peso, единица массы, 重量单位,
        重量単位"""),
    "valid_from": _keys("""valid from, valid from date, effective from, effective date,
        effectivity date, effectivity start, effective start date, effective in, eff date,
        eff from, start date, starting date, from date, date in, gültig ab, gültig von,
        valable du, valide du, début de validité, válido desde, válido de, inicio de validez,
        valido dal, действует с, 生效日期, 生效时间, 有效期自, 有効開始日, 適用開始日"""),
    "valid_to": _keys("""valid to, valid to date, valid until, valid till, valid through,
        effective to, effective until, effective thru, effective through, effective end date,
        effectivity end, effective out, eff to, end date, ending date, to date, date out,
        expiry date, expiration date, expires, disable date, obsolete date, discontinue date,
        gültig bis, valable jusqu'au, valide jusqu'au, fin de validité, válido hasta, válido a,
        fin de validez, valido fino al, действует до, действует по, 失效日期, 失效时间, 有效期至,
        有効終了日, 適用終了日"""),
    "substitute": _keys("""is substitute, is alternate, is alternative, substitute, alternate,
        alternative, substitute item, alternate item, substitute part, alternate part, alt,
        alternativposition, substitut, sustituto, замена, 替代料, 是否替代, 代替品"""),
    "substitute_for": _keys("""substitute for, substitute of, alternate for, alternate of,
        alternate to, alternative for, alternative to, primary part, primary item, ersatz für,
        alternative zu, alternative à, sustituto de, 被替代料, 主料编码"""),
    "substitute_group": _keys("""alt item group, alternative item group, alternative group,
        alternate group, alt group, substitute group, substitution group, alpgr, altposgruppe,
        alternativpositionsgruppe, alternativgruppe, groupe alternatif, grupo alternativo,
        группа замен, 替代组, 替代项目组, 代替グループ"""),
    "usage": _keys("""usage probability, usage prob, usage percent, einsatzwahrscheinlichkeit,
        einsatzwahrsch, probabilité d'utilisation, probabilidad de uso, 使用概率, 使用可能性,
        使用比例, 使用率"""),
    "priority": _keys("""priority, rank, ranking order, preference, priorität, rangfolge, priorité,
        prioridad, приоритет, 优先级, 優先順位"""),
    "variants": _keys("""apply on variants, applies to variants, variants, variant, variant
        condition, variant rule, option code, option condition, selection condition,
        object dependencies, variante, varianten, auf varianten anwenden, auswahlbedingung,
        variantes, appliquer aux variantes, aplicar en variantes, вариант, 变体, 应用于变体"""),
    "base_quantity": _keys("""base quantity, base qty, batch size, batch quantity, batch qty,
        basismenge, quantité de base, cantidad base, базовое количество, 基本数量, 底数,
        基準数量"""),
    # Their headers are made of the words below; see `weight_field`.
    "mass": (),
    "total_mass": (),
}

WEIGHT = _keys("""weight, mass, wt, gewicht, masse, poids, peso, masa, massa, vikt, waga, ciężar,
    hmotnost, ağırlık, kütle, масса, вес, 重量, 质量, 質量, 重さ, 重, 중량, 무게, 질량""")
OF_ONE = _keys("""unit, each, ea, piece, pc, pcs, part, item, einzel, stück, stk, unitaire, pièce,
    unitario, unitária, unidad, pieza, stuk, styck, jednostkowa, kusu, birim, ед, единицы, шт, 单,
    单件, 单位, 單, 単, 単位, 単品, 個, 단위, 개당""")
OF_ALL = _keys("""total, totale, tot, extended, ext, line, sum, gesamt, ges, summe, totaal,
    całkowita, celková, toplam, общая, общий, общ, всего, 总, 总计, 合计, 總, 総, 合計, 총""")
WEIGHT_FILLERS = _keys("per, in, of, net, netto, neto, nette, sw, je, pro, en, par, por, нетто, 净")
KILOGRAMS = {
    word: kilograms
    for words, kilograms in (
        ("kg, kgs, kilogram, kilograms, kilogramm, кг, 千克, 公斤", 1.0),
        ("g, gr, gram, grams, gramm, grammes, gramos, г, гр, 克", 0.001),
        ("mg", 1e-6),
        ("lb, lbs, lbm, lbmass, pound, pounds", 0.45359237),
        ("oz, ounce, ounces", 0.028349523125),
    )
    for word in _keys(words)
}
NO_MATERIAL = _keys(""", n/a, none, tbd, default, generic, generisch, material <not specified>,
    material <nicht festgelegt>, matériau <non spécifié>, material <sin especificar>,
    материал <не указан>, 材质 <未指定>, 材料 <指定なし>""")

# Another firm's number for the part, which stands in only where the BOM has none of its own.
MAKERS_NUMBER = _keys("""manufacturer part number, mfr part number, mfr part no, mpn,
    vendor part number, vendor part no, supplier part number, supplier part no, bestellnummer, 型号,
    型番""")
CHILD = re.compile("component|child|komponente|composant|компонент|子件|子品|子部品")

# These head numbers in some BOMs and names in others, so the cells decide.
NUMBER_OR_NAME = _keys("""part, parts, component, components, number, item number, item no, item,
    product, product id, article, id, artikel, teil, bauteil, komponente, nummer, pièce, composant,
    numéro, pieza, componente, artículo, producto, elemento, número, деталь, компонент, номер, 零件,
    编号, 部品, 品目, no, nr""")
REVISION = _keys("""revision, rev, revision id, item revision, revisión, änderungsindex, indice,
    ревизия, 版本, 版次, リビジョン""")
TOTAL_QUANTITY = _keys("""total quantity, total qty, qty total, quantity total, extended quantity,
    ext qty, gesamtmenge, gesamtanzahl, quantité totale, cantidad total, общее количество, 总数量,
    总数, 総数""")
MEASURES = re.compile(
    r"(?<![^\W_])(price|costs?|total|mass|masse|weight|length|width|height|thickness|diameter|size"
    r"|volume|area|rev|revision|version|date|lead|page|sheet|länge|breite|prix|poids|precio|peso"
    r"|цена|масса|стоимость)(?![^\W_])|preis|kosten|gewicht|价|価|重",
    re.IGNORECASE,
)
BOM_SHEET = re.compile(
    "bom|billofmaterial|partslist|partlist|stuckliste|nomenclature|listademateriales|спецификация"
    "|物料清单|明细|部品表"
)
TOTALS = _keys("""total, totals, subtotal, grand total, sum, total cost, total price, total parts,
    total quantity, total qty, total weight, total mass, summe, gesamt, gesamtsumme, zwischensumme,
    sous-total, total général, suma, итого, всего, 合计, 总计, 小计, 合計, 小計""")
SECTIONS = _keys("""fasteners, hardware, electronics, mechanics, mechanical, electrical, parts,
    consumables, purchased parts, standard parts, printed parts, machined parts, assemblies,
    normteile, kaufteile, fertigungsteile, visserie, tornillería, документация, сборочные единицы,
    детали, стандартные изделия, прочие изделия, материалы, 标准件, 外购件, 購入品""")
SUBSTITUTES = _keys("""substitute, alternate, alternative, substitute item, substitute part,
    alternate item, alternate part, alternative item, alternativ, alternativposition, ersatz,
    substitut, sustituto, alternativo, замена, 替代, 替代料, 替代件, 代替, 代替品""")
YES = _keys("yes, y, x, true, 1, ja, j, wahr, oui, vrai, sí, verdadero, да, 是, はい")
STRUCTURES = {
    "purchased": _keys("""purchased, purchase, buy, bought, bought-in, b, cots, inseparable,
        gekauft, kaufteil, zukauf, zukaufteil, fremdbezug, unteilbar, acheté, achat, comprado,
        compra, приобретенный, покупное, неразделимый, 外购, 外购件, 不可拆分, 購入, 購入品,
        分割不可"""),
    "phantom": _keys("phantom, fantôme, fantasma, фантомный, 虚拟件, 虚拟, ファントム"),
    "reference": _keys("reference, ref, reference only, referenz, referencia, ссылка, 参考, 参照"),
}
PIECES = _keys("""x, ea, each, pc, pcs, piece, pieces, unit, units, no, nos, set, sets, kit, st,
    stk, stck, stück, jede, pce, u, un, unité, unités, ud, uds, unidad, unidades, pza, pz, шт, 个,
    件, 只, 套, 個, 本, 枚""")
AMOUNTS = _keys("""mm, cm, m, in, inch, ft, mm2, cm2, m2, sq ft, mg, g, kg, oz, lb, lbs, ml, cl,
    l, cc, drop, drops, мм, м, г, кг, мл, л, 米, 克""")
