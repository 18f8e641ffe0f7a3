package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// The made-up days go round three pairs of prices, so those are the states, and each day lies exactly on its own.
// Without a slope, the price-maker is the price-taker.
const realPricesCheck = `import "real-prices";
assert abs(energy_level(regime_on(day)) - real_price(day, t)) <= 1e-6 [EUR/MWh];
assert abs(reserve_level(regime_on(day)) - real_intercept(day, t)) <= 1e-6 [EUR/MW/h];
assert stay(regime_on(day), regime_on(day + 1)) = 1 where not last(day);
assert abs(income('price_maker', 'profit') / income('price_taker', 'profit') - 1) <= 0.002;
`

func TestTheReserveModelLoadsWhatFitWrites(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("..", "..", "models", "reserve-price-maker"))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	for name, levels := range map[string][]float64{"spot.csv": {30, 70, 50}, "band.csv": {20, 10, 15}} {
		var text strings.Builder
		text.WriteString("datetime,value\n")
		for hour := range 8760 {
			start := time.Date(2018, time.January, 1, hour, 0, 0, 0, time.UTC)
			fmt.Fprintf(&text, "%s,%g\n", start.Format(time.RFC3339), levels[hour/24%3])
		}
		save(t, name, text.String())
	}
	save(t, "check.hml", realPricesCheck)
	mustRun(t, "fit --data energy=spot.csv --data reserve=band.csv --resample 1d --season none --states 3 "+
		"--method kmeans --keys season,regime,next --out spain")
	mustRun(t, "solve check.hml --data spot=spot.csv --data band_price=band.csv --set slope_factor=0 --threads 1 "+
		"--set stages=365 --set periods=1 --set storages=2 --set inflows=1 --set years=1 --set fitted_years=2")
}
