package ports

import (
	"bytes"
	"encoding/json"
	"errors"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/ports/internal/record"
)

// parseJSON returns well-formed JSON for gjson to walk, or adds a fault that says where it is not.
func parseJSON(data []byte, name string, found *faults) (gjson.Result, bool) {
	if json.Valid(data) {
		return gjson.Parse(string(data)), true
	}
	err := json.Unmarshal(data, &struct{}{})
	before := data
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before = data[:syntax.Offset]
	}
	line, column := 1+bytes.Count(before, []byte("\n")), utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
	found.add(place{}, name, "is not valid JSON at line %d, column %d: %v", line, column, err)
	return gjson.Result{}, false
}

// fileList is one collection of a shop file.
type fileList struct {
	collection
	items gjson.Result
	count int
}

func (d *draft) mergeFile(file gjson.Result, opts ImportOptions) error {
	d.report.Format = "json"
	if !file.IsObject() {
		d.add(place{}, "file", `must be a JSON object, such as {"variants": [...]}`)
		return d.err()
	}
	lists, settings := d.splitFile(file)
	d.addAll(place{}, record.Merge(&d.settings, settings, false))
	d.stageSettings(settings.Get("currency").Exists(), opts.Currency)
	done, total := 0, 0
	for _, list := range lists {
		total += list.count
	}
	for _, list := range lists {
		d.expect(list.collection, list.count)
		for index, item := range list.items.All() {
			if err := d.mergeItem(list.collection, item, place{list: list.key(), index: int(index.Num)}); err != nil || d.full() {
				return err
			}
			done++
			opts.checked(done, total)
		}
	}
	return nil
}

// splitFile returns a file's collections, and its other known keys as one object.
func (d *draft) splitFile(file gjson.Result) (lists []fileList, settings gjson.Result) {
	rest, seen := []byte("{"), map[string]bool{}
	for key, value := range file.All() {
		c, isList := collectionNamed(key.Str)
		switch fault, unknown := record.CheckKey[Data](key.Str); {
		case d.full():
			return nil, gjson.Parse("{}")
		case unknown:
			d.addAll(place{}, []record.Fault{fault})
		case seen[key.Str]:
			d.add(place{}, key.Str, "is given twice")
		case !isList:
			if len(rest) > 1 {
				rest = append(rest, ',')
			}
			rest = append(rest, key.Raw+":"+value.Raw...)
		case value.IsArray():
			lists = append(lists, fileList{c, value, int(value.Get("#").Int())})
		case value.Type != gjson.Null:
			d.add(place{}, key.Str, "must be a list, not %s", record.Excerpt(value.Raw))
		}
		seen[key.Str] = true
	}
	return lists, gjson.Parse(string(rest) + "}")
}

func (d *draft) mergeItem(c collection, item gjson.Result, at place) error {
	id := item.Get("id")
	if !item.IsObject() || id.Type != gjson.String {
		d.addAll(at, record.Merge(c.blank(""), item, true))
		return nil
	}
	if at.id = id.Str; !d.admit(c, id.Str, at) {
		return nil
	}
	return d.mergeObject(c, id.Str, item, at)
}

// mergeObject merges JSON into the entity with an id that has been admitted.
func (d *draft) mergeObject(c collection, id string, object gjson.Result, at place) error {
	e, isNew, err := d.load(c, id)
	if err != nil {
		return err
	}
	found := record.Merge(e, object, isNew)
	if d.addAll(at, found); found != nil {
		return nil
	}
	untrack := false
	switch e := e.(type) {
	case *Variant:
		untrack = e.Stock == nil && !isNew && object.Get("stock").Exists()
	case *Discount:
		if isNew && !e.FreeShipping && object.Get("value").Type == gjson.Null {
			d.valueless = append(d.valueless, placedEntity{e, at})
		}
	}
	d.stage(e, at, untrack)
	return nil
}
