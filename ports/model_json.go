package ports

import "github.com/cartwright/cartwright/ports/internal/record"

// MarshalJSON writes every key of the shop file.
func (d Data) MarshalJSON() ([]byte, error) { return record.Append(nil, &d, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (d *Data) UnmarshalJSON(data []byte) error { return unmarshal(d, data) }

// MarshalJSON writes every key of the shop file.
func (v Vendor) MarshalJSON() ([]byte, error) { return record.Append(nil, &v, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (v *Vendor) UnmarshalJSON(data []byte) error { return unmarshal(v, data) }

// MarshalJSON writes every key of the shop file.
func (v Variant) MarshalJSON() ([]byte, error) { return record.Append(nil, &v, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (v *Variant) UnmarshalJSON(data []byte) error { return unmarshal(v, data) }

// MarshalJSON writes every key of the shop file.
func (d Discount) MarshalJSON() ([]byte, error) { return record.Append(nil, &d, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (d *Discount) UnmarshalJSON(data []byte) error { return unmarshal(d, data) }

// MarshalJSON writes every key of the shop file.
func (g GiftRule) MarshalJSON() ([]byte, error) { return record.Append(nil, &g, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (g *GiftRule) UnmarshalJSON(data []byte) error { return unmarshal(g, data) }

// MarshalJSON writes every key of the shop file.
func (o Offer) MarshalJSON() ([]byte, error) { return record.Append(nil, &o, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (o *Offer) UnmarshalJSON(data []byte) error { return unmarshal(o, data) }

// MarshalJSON writes every key of the shop file.
func (p PriceList) MarshalJSON() ([]byte, error) { return record.Append(nil, &p, record.Full), nil }

// UnmarshalJSON reads the shop file's keys, and refuses any other.
func (p *PriceList) UnmarshalJSON(data []byte) error { return unmarshal(p, data) }

func unmarshal(into any, data []byte) error {
	var found faults
	if object, ok := parseJSON(data, "JSON", &found); ok && object.Raw != "null" {
		found.addAll(place{}, record.Merge(into, object, false))
	}
	return found.err()
}
