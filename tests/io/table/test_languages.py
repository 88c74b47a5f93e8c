"""Headers, units, statuses and code pages of each language, and a user's own words."""

import os
import subprocess
import sys

import pytest

from pymoo_nipfsp.io.languages.files import built_in
from pymoo_nipfsp.io.languages.vocabulary import Vocabulary
from tests.io.plant import DUE, ON_CALENDAR, TIMES, assert_plant, load, rows, text, with_column
from tests.io.table.test_exports import QUANTITIES

# The code page; the headers of a long table; two statuses; a machine per piece; a fact; a date.
LANGUAGES = [
    "cp1252|Auftragsnr.|Arbeitsplatz|Sollmenge|Rüstzeit (Std.)|Stückzeit (Min.)|Status|Termin"
    "|in Arbeit|erledigt|Sägen (min/Stk.)|Paletten|{}. März 2027",
    "cp1252|N° OF|Poste de charge|Qté|Réglage (heures)|Temps unitaire (mn)|État|Échéance"
    "|lancé|soldé|Découpe (min/pièce)|Nb de colis|{} mars 2027",
    "cp1252|Nº orden|Máquina|Cantidad|Preparación (horas)|Minutos por pieza|Estado|Fecha de entrega"
    "|pendiente|anulada|Corte (min/ud)|Cajas|{} de marzo de 2027",
    "cp1252|OP|Máquina|Qtde|Setup (horas)|Tempo padrão (min/pç)|Situação|Prazo"
    "|em aberto|concluída|Injeção (min/peça)|Caixas|{} março 2027",
    "cp1252|Commessa|Macchina|Q.tà|Attrezzaggio (ore)|Tempo ciclo (minuti)|Stato|Scadenza"
    "|in corso|evaso|Taglio (min/pz)|Colli|{} marzo 2027",
    "cp1252|Werkorder|Werkplek|Aantal|Insteltijd (uur)|Stuktijd (minuten)|Status|Leverdatum"
    "|gepland|gereed|Zagen (min per stuk)|Dozen|{} maart 2027",
    "cp1250|Nr zlecenia|Stanowisko|Ilość|Tpz [godz.]|Tj [min]|Stan|Termin realizacji"
    "|w toku|zakończone|Cięcie [min/szt.]|Długość|{} marca 2027",
    "cp1254|İŞ EMRİ|TEZGAH|MİKTAR|Ayar süresi (saat)|Birim süre (dk)|Durum|TERMİN"
    "|açık|İptal|Kesim (dk/adet)|Koli|{} Mart 2027",
    "gbk|工单号|设备|计划数量|准备工时(小时)|单件工时(分钟)|状态|交期"
    "|生产中|已完工|冲压（分钟/件）|箱数|2027年3月{}日",
    "cp932|製造番号|設備名|数量|段取時間(時間)|サイクルタイム(分)|進捗|納期"
    "|未着手|完了|プレス加工時間(分/個)|単価|2027年3月{}日(金)",
]


@pytest.mark.parametrize("language", LANGUAGES, ids=range(len(LANGUAGES)))
def test_a_long_and_a_wide_export(language):
    page, *header, is_open, is_closed, machine, fact, day = language.split("|")
    orders = [
        (f"A{job}", QUANTITIES[job], times, is_open, day.format(10 + DUE[job] // 24))
        for job, times in enumerate(TIMES)
    ]
    orders.append(("A9", 5, [1, 1, 1], is_closed, day.format(12)))
    long = [header] + [
        [job, f"M{at}", pieces, 0.5, 60 * (time - 0.5) / pieces, status, due]
        for job, pieces, times, status, due in orders
        for at, time in enumerate(times)
    ]
    wide = [[header[0], fact, header[2], machine, "M2 (h)", "M3 (h)", *header[5:]]] + [
        [job, 7, pieces, 60 * first / pieces, *others, status, due]
        for job, pieces, (first, *others), status, due in orders
    ]
    for table in (long, wide, zip(*wide, strict=True)):
        instance, warned = load(text(table, ";").encode(page), **ON_CALENDAR)
        assert instance.processing_times.tolist() == TIMES
        assert instance.due_dates.tolist() == DUE and not warned


@pytest.mark.parametrize("cell", ["90分", "90 dk", "1,5 godz.", "1時間30分", "1.5小时", "1,5 uur"])
def test_units_in_cells(cell):
    instance, _ = load(f"job;Mill;due\nA;{cell};9\n", unit="h")
    assert instance.processing_times.tolist() == [[1.5]]


@pytest.mark.parametrize(
    "title", ["Zeitangaben in Minuten", "单位：分钟", "Czasy w minutach", "Plan (dk)"]
)
def test_units_in_titles(title):
    table = rows(lambda hours: 60 * hours, header=["job", "Melt", "Cast", "Grind", "Due (h)"])
    assert_plant([[title], *table], unit="h")


@pytest.mark.parametrize("name", ["Crush ore", "Reel", "Surface grind"])
def test_a_word_of_another_language_does_not_count_in_an_english_table(name):
    assert load(with_column(name, [3, 9, 4, 4, 6], 2))[0].machine_names[1] == name


def test_an_unknown_unit_and_a_word_for_mass_or_weight():
    header = ["job", "Melt (tuntia)", "Cast (tuntia)", "Grind (tuntia)", "due"]
    assert "no known unit is in 'Melt (tuntia)'" in load(rows(header=header))[1]
    assert_plant(with_column("Gewicht", [1, 2, 1, 3, 1]), warns="--weight-column 'Gewicht'")


def test_headers_do_not_settle_the_code_page_of_another_script():
    names = ["Корпус насоса", "Фланец", "Шестерня большая"]
    table = [["Auftrag", "Ofen", "Liefertermin"], *([name, 1, 2] for name in names)]
    assert list(load(text(table).encode("cp1251"))[0].job_names) == names


def test_every_language_uses_the_keys_of_english():
    english = built_in()["en"]
    assert len(built_in()) == 11
    for language in built_in().values():
        assert all(keys.keys() <= english[section].keys() for section, keys in language.items())
        assert all(len(year.split(",")) == 12 for year in Vocabulary([language]).texts("months"))


def test_a_users_words(tmp_path):
    def read_with(words):
        (path := tmp_path / "fi.toml").write_text(words, "utf-8")
        script = "from pymoo_nipfsp import read; print(read('-', unit='h').processing_times.sum())"
        return subprocess.run(
            [sys.executable, "-c", script],
            input="Tilaus,Tila,Uuni (tuntia),Määräaika\nA,,2,9\nB,valmis,4,9\n",
            env=os.environ | {"NIPFSP_WORDS": str(path)},
            capture_output=True,
            encoding="utf-8",
        )

    words = "[headers]\ndue = 'määräaika'\nstatus = 'tila'\n[statuses]\ndone = 'valmis'\n"
    assert float(read_with(words + "[units]\nhours = 'tuntia'").stdout) == 2
    assert "'dues'" in read_with(words.replace("due", "dues")).stderr
