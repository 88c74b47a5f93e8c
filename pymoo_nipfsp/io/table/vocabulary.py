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

# Equipment and work. Any other word that ends in -ing or -er counts as such too.
PROCESSES = _words("""
    anneal assemble assembly autoclave bake bath bench bend blast blend bore booth box brake
    calender cast cell check clean cnc coat cook cool crush cure cut debur deburr dip draw drill dry
    dye edge etch extrude extrusion fill finish fire fold forehearth forge form furnace glaze glue
    grind harden heat hone inspect inspection kiln lab label laminate laser lathe lehr loom m mach
    machine mc melt mill mix mold mould op operation oven pack paint pickle plane polish prep
    preparation press print process punch qa qc quench reactor rinse robot roll sand saw seal sew
    shear sinter slit smt solder sort spin spray stage stamp station step tank temper test treatment
    trim tunnel turn wash weave weigh weld wind wrap ofen presse muhle four horno forno control
""")

# Sums and results: no machine, even if they are in hours.
TOTALS = _words("""
    total totals tot sum subtotal overall cumulative combined average avg mean lead leadtime slack
    late lateness tardiness earliness delay overdue remaining completion makespan throughput flow
    due deadline release start end eta age shelf warranty until left gesamt summe somme totale
    termin liefertermin fallig falligkeit frist echeance delai livraison entrega plazo vencimiento
    scadenza consegna prazo σ tat takt earliest latest labour labor man
""")

# Numbers that describe an order.
ATTRIBUTES = _words("""
    quantity quantities qty qnty quant amount count pcs pc pieces piece units items parts each ea
    pallets pallet boxes cartons cases bags sheets rolls tiles bottles crates packs copies cavities
    layers ordered demand stock inventory backlog outstanding moq size volume vol
    no nr num number id idx index row rownum seq sequence pos position rank ranking serial ref
    reference code key sku ean gtin upc barcode po so wo order job invoice account zip postcode
    postal phone tel fax version revision rev sl sr sn lfd item article product part project
    container containers counter meter meters metre metres liter litre
    price cost costs value revenue margin profit sales discount tax vat fee rate eur usd gbp chf
    euro euros dollars budget turnover net gross penalty currency deposit
    priority prio pri urgency importance rating score class category status tier level flag rush
    urgent abc percent percentage pct yield scrap efficiency oee progress factor ratio
    week wk kw cw month year quarter day date period calendar created promised delivery
    weight weights wt mass kg kgs lb lbs ton tons tonne tonnes tonnage length len width height depth
    thickness diameter dia radius gauge dimension dimensions mm cm m2 m3 sqm litres liters density
    gsm distance km miles temperature temp pressure force speed power kwh energy capacity humidity
    customer client cust supplier vendor operator operators workers staff crew headcount planner
    owner note notes comment comments remark remarks description region country plant site recipe
    menge anzahl stuck stuckzahl preis gewicht kunde woche prioritat nummer auftrag lange breite
    hohe quantite prix poids cantidad precio peso quantita prezzo aantal prijs quantidade numero
    qte stk ilosc 数量 количество unnamed identifier multiplier modifier reorder backorder layer ln
    ticket variant option campaign alloy bin rack aisle warehouse truck trailer carrier freight
    buyer manager dealer retailer people men fte dozen waste risk difficulty complexity severity
    criticality vip paid done produced made shipped booked balance wgt hardness viscosity moisture
    voltage ph rpm spacing od ø
""")

# Machines whose names hold one of the words above.
ODD_MACHINES = re.compile(r"(hot|cold|wet|dry|front|back) end|cut to (length|size)")

# Alone these describe an order, but "Line 2", "Coating line" and "Batch house" are machines.
WEAK_ATTRIBUTES = _words("""
    line unit batch lot area group type grade shift colour color material model family format style
    quality load tool die zone duration time hours minutes days max min maximum minimum target
""")

# Time that is spent, but on no machine of its own.
OVERHEADS = _words("setup changeover wait waiting queue buffer transit downtime idle allowance")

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
