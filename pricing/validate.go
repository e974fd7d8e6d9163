package pricing

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/shopspring/decimal"
)

// maxExponent bounds the power of ten in a decimal, because arithmetic writes out every zero that it stands for.
const maxExponent = 64

// validate lets the stages assume that no amount is negative, and that the subtotal and the number of units
// are at most MaxAmount. Rates for lines and vendors that the cart does not have are never read.
func (c Cart) validate() error {
	if err := cmp.Or(c.validateLines(), checkRange("gift wrap", c.GiftWrap, 0)); err != nil {
		return fmt.Errorf("pricing: %w", err)
	}
	for _, offer := range c.Offers {
		if err := offer.validate(); err != nil {
			return fmt.Errorf("pricing: offer %q: %w", offer.ID, err)
		}
	}
	for i, coupon := range c.Coupons {
		if err := coupon.validate(); err != nil {
			return fmt.Errorf("pricing: coupon %d: %w", i, err)
		}
	}
	return nil
}

func (c Cart) validateLines() error {
	var subtotal, units int64
	for _, line := range c.Lines {
		if err := cmp.Or(line.validate(), checkTaxRates(c.Taxes.Lines[line.ID])); err != nil {
			return fmt.Errorf("line %q: %w", line.ID, err)
		}
		vendor := line.VendorID
		if err := cmp.Or(c.Shipping[vendor].validate(), checkTaxRates(c.Taxes.Shipping[vendor])); err != nil {
			return fmt.Errorf("shipping of vendor %q: %w", vendor, err)
		}
		amount, fits := Amount(line.UnitPrice, line.Quantity)
		if subtotal += amount; !fits || subtotal > MaxAmount {
			return fmt.Errorf("the subtotal is above %d", int64(MaxAmount))
		}
		if units += line.Quantity; units > MaxAmount {
			return fmt.Errorf("the number of units is above %d", int64(MaxAmount))
		}
	}
	return nil
}

func (l Line) validate() error {
	return cmp.Or(checkRange("unit price", l.UnitPrice, 0), checkRange("quantity", l.Quantity, 0))
}

func (r ShippingRate) validate() error {
	return cmp.Or(checkRange("cost", r.Cost, 0), checkOptional("free above", r.FreeAbove))
}

func (o Offer) validate() error {
	switch o.Type {
	case CheapestFree:
		return checkRange("every", o.Every, 1)
	case Bundle:
		if len(o.Items) == 0 {
			return errors.New("a bundle needs at least one item")
		}
		for _, item := range o.Items {
			if err := checkRange("quantity", item.Quantity, 1); err != nil {
				return fmt.Errorf("item %q: %w", item.VariantID, err)
			}
		}
		return checkRange("price", o.Price, 0)
	}
	return fmt.Errorf("type %q is neither %s nor %s", o.Type, Bundle, CheapestFree)
}

func (c Coupon) validate() error {
	var err error
	switch c.Type {
	case Percentage:
		err = checkDecimal("percentage", c.Value, 100)
	case Fixed:
		if err = checkDecimal("value", c.Value, MaxAmount); err == nil && !c.Value.IsInteger() {
			err = fmt.Errorf("value %s is not a whole number of subunits", c.Value)
		}
	default:
		err = fmt.Errorf("type %q is neither %s nor %s", c.Type, Percentage, Fixed)
	}
	return cmp.Or(err, checkOptional("max amount", c.MaxAmount))
}

func checkTaxRates(rates []TaxRate) error {
	for _, rate := range rates {
		if err := checkDecimal("rate", rate.Rate, MaxAmount); err != nil {
			return fmt.Errorf("tax %q: %w", rate.Type, err)
		}
	}
	return nil
}

func checkRange(name string, value, least int64) error {
	if value < least || value > MaxAmount {
		return fmt.Errorf("%s %d is outside %d to %d", name, value, least, int64(MaxAmount))
	}
	return nil
}

func checkOptional(name string, value *int64) error {
	if value == nil {
		return nil
	}
	return checkRange(name, *value, 0)
}

func checkDecimal(name string, value decimal.Decimal, most int64) error {
	exponent := int(value.Exponent())
	if exponent < -maxExponent || exponent > maxExponent {
		return fmt.Errorf("%s has the exponent %d, outside %d to %d", name, exponent, -maxExponent, maxExponent)
	}
	// IntPart is safe up to 18 digits, and settles everyday values without big numbers.
	plainlyBelow := value.NumDigits()+exponent <= 18 && value.IntPart() < most
	if value.IsNegative() || !plainlyBelow && value.GreaterThan(decimal.NewFromInt(most)) {
		return fmt.Errorf("%s %.40s is outside 0 to %d", name, value, most)
	}
	return nil
}
