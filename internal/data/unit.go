package data

import (
	"regexp"
	"strings"
)

// unitSpellings maps what publishers write, in lower case, to hmlc's spelling.
var unitSpellings = func() map[string]string {
	spellings := map[string]string{"€": "EUR", "euro": "EUR", "euros": "EUR", "$": "USD", "us$": "USD", "£": "GBP", "r$": "BRL",
		"c€": "cent", "ct": "cent", "cents": "cent", "mwhr": "MWh", "hr": "h", "hours": "h", "sec": "s", "cfs": "ft3/s", "cumecs": "m3/s",
		"m³": "m3", "hm³": "hm3", "ft³": "ft3", "m^3": "m3", "hm^3": "hm3", "ft^3": "ft3"}
	for unit := range strings.FieldsSeq("EUR USD GBP NOK SEK DKK CHF BRL CAD AUD PLN CZK HUF RON HRK cent kW MW GW kWh MWh GWh TWh " +
		"m m2 m3 hm3 km km2 ft ft3 s min h d day week kg %") {
		spellings[strings.ToLower(unit)] = unit
	}
	return spellings
}()

// spellUnit translates a unit, and reports whether every part of it is known.
func spellUnit(text string) (string, bool) {
	parts := strings.Split(strings.ReplaceAll(strings.ToLower(text), " per ", "/"), "/")
	original := strings.Split(text, "/")
	known := true
	for i, part := range parts {
		part = trim(part)
		switch spelled, ok := unitSpellings[part]; {
		case ok:
			parts[i] = spelled
		case len(original) != len(parts):
			return text, false
		default:
			parts[i] = trim(original[i])
			known = known && (parts[i] == "Mm3" || parts[i] == "t" && len(parts) > 1)
		}
	}
	return strings.Join(parts, "/"), known
}

var unitSuffix = regexp.MustCompile(`^(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))$`)

// splitUnit takes "price [EUR/MWh]" apart. Round brackets hold a unit only if it reads as one.
func splitUnit(header string) (name, unit string) {
	if !strings.HasSuffix(header, "]") && !strings.HasSuffix(header, ")") {
		return header, ""
	}
	match := unitSuffix.FindStringSubmatch(header)
	if match == nil {
		return header, ""
	}
	if square := trim(match[2]); square != "" {
		if square == "-" {
			return match[1], ""
		}
		unit, _ = spellUnit(square)
		return match[1], unit
	}
	unit, known := spellUnit(match[3])
	// "(min)" after a name is a minimum far more often than minutes. A ratio with one known side, such as JPY/MWh, must not pass unchecked.
	_, denominator, ratio := strings.Cut(match[3], "/")
	if _, partly := spellUnit(denominator); known && unit != "min" && unit != "day" && unit != "week" || ratio && partly {
		return match[1], unit
	}
	return header, ""
}
