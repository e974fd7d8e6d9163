package sheet

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// dateOrder is what a file's dates show about 01/02/2030.
type dateOrder struct{ dayFirst, monthFirst bool }

var (
	numericDate = regexp.MustCompile(`^(\d{1,2})([/.-])(\d{1,2})[/.-](\d{4}|\d{2})$`)
	timeOfDay   = regexp.MustCompile(`(?i)[ T,]+(\d{1,2}:\d{2}.*)$`)

	errNotDate = errors.New("is not a date: write it as 2030-12-31 or 2030-12-31 18:00")
)

func clearedTime() Field[time.Time] { return cleared[time.Time]() }

func (r *reader) findDateOrder() dateOrder {
	var order dateOrder
	for _, rec := range r.records {
		for _, col := range []column{colSaleFrom, colSaleUntil} {
			if rec.raw(col) == "" {
				continue
			}
			date, _ := cutTime(rec.raw(col))
			if parts := numericDate.FindStringSubmatch(date); parts != nil {
				order.dayFirst = order.dayFirst || atoi(parts[1]) > 12
				order.monthFirst = order.monthFirst || atoi(parts[3]) > 12
			}
		}
	}
	return order
}

func (rec record) saleStart() Field[time.Time] {
	start := parse(rec, colSaleFrom, rec.file.parseTime)
	start.Value = start.Value.UTC()
	return start
}

// saleEnd returns the first moment after the sale. A date alone, or with 23:59, includes that whole day.
func (rec record) saleEnd() Field[time.Time] {
	return parse(rec, colSaleUntil, func(raw string) (time.Time, error) {
		end, err := rec.file.parseTime(raw)
		if _, clock := cutTime(raw); clock == "" {
			return end.AddDate(0, 0, 1), err
		}
		if end.Hour() == 23 && end.Minute() == 59 {
			end = end.Truncate(time.Minute).Add(time.Minute)
		}
		return end.UTC(), err
	})
}

func cutTime(raw string) (date, clock string) {
	raw = strings.Join(strings.Fields(unguard(raw)), " ")
	if at := timeOfDay.FindStringSubmatchIndex(raw); at != nil {
		return raw[:at[0]], raw[at[2]:]
	}
	return raw, ""
}

func (r *reader) parseTime(raw string) (time.Time, error) {
	date, clock := cutTime(raw)
	day, err := r.dateOrder.parse(date)
	if err != nil {
		return time.Time{}, err
	}
	if !strings.ContainsAny(clock, "Zz+-") {
		r.note("Sale dates without a time zone were read as UTC.")
	}
	if clock == "" {
		return day, nil
	}
	clock = strings.ToUpper(strings.ReplaceAll(clock, " ", ""))
	for _, layout := range []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"} {
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", "UTC"} {
			if moment, err := time.Parse(time.DateOnly+" "+layout+zone, day.Format(time.DateOnly)+" "+clock); err == nil {
				return moment, nil
			}
		}
	}
	return time.Time{}, errNotDate
}

func (order dateOrder) parse(date string) (time.Time, error) {
	layouts := []string{"2006-1-2", "2006/1/2", "2006.1.2", "20060102", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06", "Jan 2, 2006", "January 2, 2006"}
	if parts := numericDate.FindStringSubmatch(date); parts != nil {
		first, second := atoi(parts[1]), atoi(parts[3])
		date = parts[1] + "/" + parts[3] + "/" + parts[4]
		switch {
		case first > 12 || first == second || second <= 12 && (parts[2] == "." || order.dayFirst && !order.monthFirst):
			layouts = []string{"2/1/2006", "2/1/06"}
		case second > 12 || order.monthFirst && !order.dayFirst:
			layouts = []string{"1/2/2006", "1/2/06"}
		default:
			return time.Time{}, errors.New("may have the day or the month first: write it as year-month-day, like 2030-12-31")
		}
	}
	for _, layout := range layouts {
		if day, err := time.Parse(layout, date); err == nil {
			return day, nil
		}
	}
	return time.Time{}, errNotDate
}

// atoi is for digits that a pattern has matched.
func atoi(digits string) int {
	number, _ := strconv.Atoi(digits)
	return number
}
