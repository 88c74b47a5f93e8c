"""The words by which a column's header tells what it holds. All are lower case, without accents."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NUMBERED = r"( (id|no|nr|num|number|name|code|ref|reference|label))?"
_WHEN = r"( (date|dt|time|day|datetime|by|at|on|in|from))*"

# For each role, whole headers from the surest to the least sure.
ROLES = {
    role: [re.compile(pattern.replace(" (", " ?(")) for pattern in patterns]
    for role, patterns in {
        "job": [
            rf"jobs?{_NUMBERED}",
            rf"((work|works|production|shop|manufacturing) ?)?orders?{_NUMBERED}|[wm]o{_NUMBERED}",
            rf"((sales|customer|purchase) ?order|[ps]o){_NUMBERED}",
            rf"name|(task|product|item|part|article|sku|project|heat|batch|lot){_NUMBERED}",
        ],
        "due": [
            rf"((job|order|customer) )?(due{_WHEN}|due ?dates|date due|deadlines?{_WHEN})",
            r"(delivery|promised?|required|requested|need|needed|target|commit|committed"
            r"|wanted|req|reqd|del)( delivery| ship)?( (due|date|dt|by|deadline))+"
            r"|date (required|promised|needed|wanted)",
            r"(deliver|ship|finish|complete) by( date)?|(ship|shipping|dispatch) date|dd|d j"
            rf"|latest (finish|end|completion){_WHEN}",
            r"delivery|promised|required",
        ],
        "release": [
            rf"((job|order|earliest) )?released?{_WHEN}|release dates|rel date",
            rf"(material )?(ready|arrival|arrives|available|availability){_WHEN}"
            rf"|earliest start{_WHEN}|(start )?(not before|no earlier than)|start (after|from)"
            rf"|can start{_WHEN}|material (date|due|eta){_WHEN}|r j",
        ],
        "weight": [
            r"((job|order|priority|tardiness|penalty|lateness) )?(weights?|weighting)( factor)?",
            r"importance|((tardiness|late|lateness) )?penalty|customer weight|w j",
        ],
        "machine": [
            rf"(machine|work ?(cent(er|re)|station)|station|resource|equipment){_NUMBERED}",
            rf"(stage|process|operation|op|step|task|activity|department){_NUMBERED}",
        ],
        "duration": [
            r"(processing|process|proc|run|operation|op|machine) ?(durations?|times?)|durations?"
            r"|p ij",
            r"times?",
            r"(work|cycle|standard|std|planned) time|processing|dur|hours|hrs|minutes|mins?"
            r"|seconds|days|h|run",
        ],
        "step": [
            rf"((route|routing|process|operation|op) )?(step|seq|sequence){_NUMBERED}"
            r"|(route|routing|operation|op|step|machine|stage|process) (order|position|index)",
            rf"(operation|oper|opn|op|stage|routing|route){_NUMBERED}",
            r"position|pos",
            r"order|no|nr|number|index|idx|rank",
        ],
    }.items()
}

# Equipment and work. Each also stands for its forms in -ing and -er.
PROCESSES = _words("""
    ageing aging agitate anneal anodise anodize aoi assemble assembly assy autoclave bake bakery
    bath bench bend bind bindery blanch blast bleach blend blow boil bond booth bore brake braze
    brew brewhouse broach brush buff build burn calcine calender calibrate carburise carburize
    carpentry cast cell centrifuge check chill chop clean cmm cnc coat coil collate compress
    compressor conditioning control conveyor cook cool cooldown crimp crush cupola cure cut debark
    debur deburr decorate deflash degrease demould dice dip distil distill draw drill dry dye
    dyehouse edge edm emboss embroider embroidery enamel encapsulate engrave etch evaporate
    evaporator extract extractor extrude extrusion fab fabricate fabrication ferment fermentation
    fettle fill filter filtration finish fire fit fold forehearth forge form forno foundry four
    freeze fry furnace galvanise galvanize glaze glue granulate grill grind guillotine harden heat
    hem hmc hob homogenise homogenize hone horno ict incubate inject injection inspect inspection
    insulate iron joinery kettle kiln kit knead knit knurl lab label lacquer laminate lamination lap
    laser lathe laundry lay layup lehr lithography loom m mach machine machining mash maturation mc
    melt metrology mill mix mold mould mount muhle ndt nitride normalise normalize ofen op operation
    oven pack paint palletise palletize pasteurise pasteurize peel pick pickle plane plasma polish
    pour preheat prep preparation press presse prime print process proof prove punch qa qc quench
    reactor ream refine reflow reheat rinse rivet roast robot roll rough rout sand saw screen seal
    seasoning separate separator sew shakeout shape shave shear shop sieve sinter slice slit smelt
    smt soak solder sort spin spray stack stage stain stamp station steam stencil step sterilise
    sterilize stitch straighten tan tank tap temper test thermoform thread treat treatment trim
    tumble tun tunnel turn unload upholster upholstery varnish vmc vulcanise vulcanize wash waterjet
    weave weigh weld whirlpool wind workstation wrap
""")

PROCESS_PREFIXES = _words("pre post re de un sub top base clear under shot")
SERIES = _words("line unit zone area bay phase task dept department resource workcenter workcentre")
EQUIPMENT_IN_PLURAL = _words("furnaces kilns lathes looms mills ovens presses saws tanks")

# Sums and results: no machine, even if they are in hours.
TOTALS = _words("""
    age average avg combined completion consegna cum cumulative deadline delai delay due
    durchlaufzeit earliest earliness echeance effort elapsed end entrega eta fallig falligkeit float
    flow frist gesamt gesamtzeit labor labour late lateness latest lead leadtime left liefertermin
    lieferzeit livraison makespan man mean overall overdue overtime plazo prazo release remaining
    running scadenza shelf sla slack somme start subtotal sum summe takt tardiness tat termin
    throughput tot total totale totals until vencimiento warranty workload σ
""")

# Numbers that describe an order. Each also stands for its plural.
ATTRIBUTES = _words("""
    aantal abc account actual aisle alloy amount amp amt anzahl article attempt aud auftrag backlog
    backorder bags bal barcode barrel batches betrag billing bom bonus booked booking bottles boxes
    breite brl budget bundle buyer calendar caliper campaign cantidad capacity car carrier carton
    cartons case cases cat category cavities cavity cbm changeovers chf class client cluster cm cny
    code cogs comment comments commission complexity concentration consumption container containers
    content contract contribution copies copy cost costing costs count counter country coverage
    crates created credit creditor crew criticality cube currency cust customer cw cycles czk date
    day dealer debit debtor defect delivery demand density deposit depth description dia diameter
    difficulty dimension dimensions discount distance dkk doc docket document dollars done dosage
    dozen driver duty ea each ean earning efficiency electricity energy entry estimate estimated eur
    euro euros ext factor fax fee feet fitter flag footage force forecast freight ft fte gallon gbp
    gewicht girth gl grammage gross grouping gsm gtin hardness headcount height helper hohe hole
    humidity id identifier idx ilosc importance importe inch inches income index inr insurance
    inventory invoice invoiced issue item items jar job jpy key kg kgs km kosten kunde kw kwh lange
    layers lb lbs ledger len length lfd lines list liter liters litre litres ln loads lots lvl m2 m3
    made manager manning margin markup mass men menge meter meterage meters metre metres micron
    mileage miles mm modifier moisture montant month moq msrp multiple multiplier mxn net no nok
    note notes nr num number numero nummer nzd od oee operator operators option order ordered
    ordering output outstanding overhead owing owner packs paid paletten pallet pallets part parts
    passes pattern payer payload payment pc pcs pct penalty people percent percentage period peso ph
    phone piece pieces pitch planner plant plies pln ply po poids point pos position postage postal
    postcode power precio preis prepaid pressure prezzo pri price pricing prijs prio prioritat
    priority prix probability produced product profit program programme progress project promised
    prty psi qnty qte qty quant quantidade quantita quantite quantities quantity quarter quote
    quoted racks radius rank ranking rate rating ratio rebate recipe record ref reference region
    reject remark remarks reminder reorder retailer rev revenue revision risk rmb rolls row rownum
    rpm rrp rush salary sales sample saving score scrap segment sek seq sequence serial setpoint
    setting setups severity shade sheets shifts shipped shortage shrinkage site size skid sku sl sn
    so spacing spare speed spend sqft sqm sr staff staffing star status stk stock strokes stuck
    stuckzahl supplier surcharge taking tare tariff tax tel temp temperature tension term thickness
    ticket tier tiles tolerance ton tonnage tonne tonnes tons torque tracking trailer tray trolley
    truck turnover uid umsatz units unnamed upc urg urgency urgent usage usd utilisation utilization
    uuid valeur valor value variant vat vendor version vip viscosity vol voltage volume voucher wage
    warehouse waste watt waybill week weight weights wert wgt width wk wo woche workers worth wt
    yardage year yield zar zip ø количество 数量
""")

# Machines whose names hold one of the words above.
ODD_MACHINES = re.compile(r"(hot|cold|wet|dry|front|back) end|end of line|cut to (length|size)")

# Alone these describe an order, but "Line 2" and "Coating line" are machines.
PLACES = _words("line unit area zone group tool die bay floor rack bin gauge layer")

# These describe an order, as in "Batch" and "Kiln type", but "Batch house" is a machine.
WEAK_ATTRIBUTES = PLACES | _words("""
    batch lot type grade shift colour color material model family format style load level charge
    duration time hours minutes days max min maximum minimum target std standard planned
""")

# A step of the route in one plant, and a cost or an amount in the next.
STEPS_OR_FIGURES = _words("""
    shipping dispatch despatch handling transport carriage storage tooling rework load balance gauge
    cycle quality drawing bore hold box bag crate
""")

# Time that is spent, but on no machine of its own.
OVERHEADS = _words("""
    setup changeover wait waiting queue buffer transit travel downtime idle allowance rustzeit
    rusten wartezeit puffer
""")

TIME_WORDS = _words("time times duration processing proc run runtime on at")

OTHER_UNITS = re.compile(
    r"[€$£¥%°²³]|(?<![a-z])(kg|g|t|lbs?|tons?|tonnes?|mm|cm|km|m2|m3|sqm|l|ml|ft|inch|pcs?|pieces?"
    r"|units?|items?|parts?|each|ea|qty|eur|usd|gbp|chf|kwh?|bar|rpm)(?![a-z0-9]| [0-9])"
)

TOTAL_ROW = _words("""
    total totals subtotal subtotals sum sums summe gesamt gesamtsumme gesamtergebnis totale totaal
    totaux somme suma soma razem итого 合计 合計 σ ∑
""")
STATISTIC_ROW = _words("average averages avg mean median min max minimum maximum count")
CAPACITY_ROW = re.compile(
    r"(\w+ )?(capacity|utili[sz]ation|availability|efficiency|oee)( .*)?"
    r"|(hours )?(available|free|remaining)( hours| time| h)?|(machine |work ?)?load( h)?"
)
ROW_FILLERS = _words("""
    grand sub all of per for the hours h time minutes min jobs orders machine load week general row
""")
